// As much of Blink as kernels saved by Nuke 13 to 15 are seen to use, in C++.
// No standard header is included, so any other function fails to compile. So does a call whose
// arguments are doubles or of mixed types, and so does an operator between a vector and a double.

#define ONLY_THESE(name) template <class... Others> void name(Others...) = delete;
#define OF_ONE(name) ONLY_THESE(name) float name(float x) { return __builtin_##name##f(x); }
OF_ONE(sin) OF_ONE(cos) OF_ONE(exp) OF_ONE(log) OF_ONE(log2) OF_ONE(log10)
OF_ONE(sqrt) OF_ONE(floor) OF_ONE(round) OF_ONE(fabs)
ONLY_THESE(pow) ONLY_THESE(min) ONLY_THESE(max) ONLY_THESE(clamp)
// Devices disagree at and under zero, so nothing may depend on it.
float pow(float x, float y) { return x > 0 ? __builtin_powf(x, y) : __builtin_nanf(""); }
float min(float a, float b) { return a < b ? a : b; }
float max(float a, float b) { return a > b ? a : b; }
int min(int a, int b) { return a < b ? a : b; }
int max(int a, int b) { return a > b ? a : b; }
float clamp(float x, float low, float high) { return min(max(x, low), high); }

struct float2 { float x, y; float2(float x, float y) : x(x), y(y) {} };
struct float3 { float x, y, z; float3(float x, float y, float z) : x(x), y(y), z(z) {} };
struct float4 {
    float x, y, z, w;
    float4(float x, float y, float z, float w) : x(x), y(y), z(z), w(w) {}
};
#define PER_ELEMENT(op) \
    float3 operator op(float3 a, float3 b) { return {a.x op b.x, a.y op b.y, a.z op b.z}; }
PER_ELEMENT(+) PER_ELEMENT(-) PER_ELEMENT(*) PER_ELEMENT(/)
float3 operator*(float3 a, float b) { return a * float3(b, b, b); }
float3 operator*(float a, float3 b) { return b * a; }
float3 operator/(float3 a, float b) { return a / float3(b, b, b); }
float3 operator*(float3, double) = delete;
float3 operator*(double, float3) = delete;

enum { ePixelWise, eRead, eWrite, eAccessPoint, eEdgeClamped };
template <int Access, int Pattern = eAccessPoint, int Edge = eEdgeClamped> struct Image {
    float4 *pixel;
    float4 &operator()() { return *pixel; }
};
template <int Granularity> struct ImageComputationKernel {
    void defineParam(float &parameter, const char *, float initial) { parameter = initial; }
    void defineParam(bool &parameter, const char *, bool initial) { parameter = initial; }
};

#define kernel struct
#define param public
#define local public
