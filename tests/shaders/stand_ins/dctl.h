// The names that Blackmagic's DCTL README documents, for OpenCL C. Nothing else is defined.
#define __DEVICE__
#define __CONSTANT__ __constant

// Plain structs, since the README promises no operators on vectors.
typedef struct { float x, y; } dctl_float2;
typedef struct { float x, y, z; } dctl_float3;
typedef struct { float x, y, z, w; } dctl_float4;
#define float2 dctl_float2
#define float3 dctl_float3
#define float4 dctl_float4
float2 make_float2(float x, float y) { float2 v = {x, y}; return v; }
float3 make_float3(float x, float y, float z) { float3 v = {x, y, z}; return v; }
float4 make_float4(float x, float y, float z, float w) { float4 v = {x, y, z, w}; return v; }

float _fabs(float x) { return fabs(x); }
float _powf(float x, float y) { return x < 0.0f ? NAN : pow(x, y); }
float _log2f(float x) { return log2(x); }
float _exp2f(float x) { return exp2(x); }
float _fminf(float x, float y) { return fmin(x, y); }
float _fmaxf(float x, float y) { return fmax(x, y); }
float _clampf(float x, float low, float high) { return clamp(x, low, high); }
float _sqrtf(float x) { return sqrt(x); }
float _floorf(float x) { return floor(x); }

// Resolve makes each control a global. The test defines NAME_value for each.
#define DCTLUI_SLIDER_FLOAT(name, initial, low, high, step) float name = name##_value(initial);
#define DCTLUI_CHECK_BOX(name, initial) int name = name##_value(initial);
#define DEFINE_UI_PARAMS(name, label, kind, ...) __constant kind(name, __VA_ARGS__)
