// Made by lutbake 0.1.0, in GLSL 3.30.
//
// Input:  "ACEScg", encoded as "scene-linear"
// Output: "ACEScg", encoded as "scene-linear"
//
// Paste this below your #version line. It needs no textures. Then call:
//     vec3 lutbake_transform(vec3 rgb)
//
// lutbake recipe: format = 1
// lutbake recipe: source = "ACEScg"
// lutbake recipe: [[stage]]
// lutbake recipe: type = "Compress"
// lutbake recipe: target = "ACEScg"
// lutbake recipe: reach = "cameras"
// lutbake recipe: threshold = 0.75
// lutbake recipe: power = 1.2
// lutbake recipe: mix = 1.0
// lutbake recipe: trim_red = 1.0
// lutbake recipe: trim_yellow = 1.0
// lutbake recipe: trim_green = 1.0
// lutbake recipe: trim_cyan = 1.0
// lutbake recipe: trim_blue = 1.0
// lutbake recipe: trim_magenta = 1.0

const vec2 lutbake_compress_rows[385] = vec2[385](
    vec2(0.3792356, 0.4711379), vec2(0.3630556, 0.47110137), vec2(0.34824836, 0.47109234),
    vec2(0.3346642, 0.4710615), vec2(0.32217285, 0.4707922), vec2(0.31066093, 0.46996954),
    vec2(0.30002946, 0.46837124), vec2(0.29019168, 0.46587285), vec2(0.28107148, 0.4624309),
    vec2(0.27260196, 0.45841035), vec2(0.26472393, 0.4541282), vec2(0.25738513, 0.44995975),
    vec2(0.25053915, 0.44619745), vec2(0.2441447, 0.44290727), vec2(0.23816498, 0.44001928),
    vec2(0.23256712, 0.4373113), vec2(0.22732164, 0.43439358), vec2(0.2224021, 0.43094373),
    vec2(0.21778469, 0.42675027), vec2(0.21345082, 0.42187053),
    vec2(0.20938332, 0.41658685), vec2(0.20556387, 0.41112003),
    vec2(0.20197591, 0.40570727), vec2(0.19860443, 0.40052295),
    vec2(0.19543588, 0.39563417), vec2(0.19245794, 0.39105716), vec2(0.1896594, 0.38680762),
    vec2(0.18703006, 0.38283023), vec2(0.18456067, 0.37911355), vec2(0.18224275, 0.3756735),
    vec2(0.18006857, 0.37248856), vec2(0.17803107, 0.36953306), vec2(0.17612384, 0.3668005),
    vec2(0.17434098, 0.3643199), vec2(0.17267711, 0.3620601), vec2(0.17112733, 0.36004892),
    vec2(0.16968717, 0.35836038), vec2(0.16835254, 0.35706946),
    vec2(0.16711976, 0.35619915), vec2(0.16598542, 0.35579053),
    vec2(0.16494651, 0.35594004), vec2(0.16400026, 0.3565777), vec2(0.16314419, 0.3576602),
    vec2(0.16237609, 0.35915655), vec2(0.16169402, 0.36102682),
    vec2(0.16109623, 0.36316952), vec2(0.16058126, 0.36554673),
    vec2(0.16014782, 0.36816823), vec2(0.1597948, 0.3710219), vec2(0.1595214, 0.37410355),
    vec2(0.15932691, 0.37742648), vec2(0.15921088, 0.38103637), vec2(0.159173, 0.3849056),
    vec2(0.15921319, 0.3890457), vec2(0.15933155, 0.39349723), vec2(0.15952837, 0.39827496),
    vec2(0.15980412, 0.40337014), vec2(0.16015948, 0.40879297), vec2(0.16059531, 0.4145735),
    vec2(0.1611127, 0.4206001), vec2(0.16171291, 0.42678875), vec2(0.16239746, 0.43304935),
    vec2(0.16316806, 0.4392857), vec2(0.16402669, 0.44544083), vec2(0.16497555, 0.4514974),
    vec2(0.16549456, 0.45454502), vec2(0.166038, 0.45758626), vec2(0.16660625, 0.4606217),
    vec2(0.16719967, 0.46367398), vec2(0.16781873, 0.46674582),
    vec2(0.16846381, 0.46985567), vec2(0.16913542, 0.47303355), vec2(0.169834, 0.4762601),
    vec2(0.17056009, 0.47957933), vec2(0.17131421, 0.48299956),
    vec2(0.17209691, 0.48648977), vec2(0.17290878, 0.49011403), vec2(0.17375045, 0.4938444),
    vec2(0.17462252, 0.49765253), vec2(0.17552568, 0.50160486),
    vec2(0.17646065, 0.50562024), vec2(0.17742817, 0.50968623), vec2(0.178429, 0.51378655),
    vec2(0.17946392, 0.5178549), vec2(0.18053383, 0.52189004), vec2(0.18163958, 0.52575547),
    vec2(0.18278211, 0.52949136), vec2(0.1839624, 0.53306025), vec2(0.18518145, 0.53628606),
    vec2(0.18644035, 0.5393058), vec2(0.1877402, 0.54202765), vec2(0.18908218, 0.5443384),
    vec2(0.1904675, 0.5464137), vec2(0.19189748, 0.54812557), vec2(0.19337346, 0.54947877),
    vec2(0.19489683, 0.5506224), vec2(0.1964691, 0.55143845), vec2(0.19809183, 0.5520262),
    vec2(0.19976665, 0.5524718), vec2(0.20149529, 0.5527116), vec2(0.20327954, 0.5528599),
    vec2(0.20512132, 0.5529448), vec2(0.20702262, 0.5529636), vec2(0.20898554, 0.55294603),
    vec2(0.21101229, 0.5528961), vec2(0.21310522, 0.5526626), vec2(0.21526676, 0.5522438),
    vec2(0.21749952, 0.5516206), vec2(0.21980622, 0.5504043), vec2(0.22218975, 0.5487966),
    vec2(0.22465314, 0.54667187), vec2(0.22719961, 0.5436064), vec2(0.22983257, 0.53999025),
    vec2(0.23255561, 0.5355653), vec2(0.23537253, 0.53011215), vec2(0.23828736, 0.5240739),
    vec2(0.24130438, 0.5171295), vec2(0.24442811, 0.509373), vec2(0.2476634, 0.50114584),
    vec2(0.2510153, 0.49220988), vec2(0.2544893, 0.48286846), vec2(0.25809118, 0.47328424),
    vec2(0.26182705, 0.46343863), vec2(0.26570353, 0.4535936), vec2(0.2697276, 0.44376576),
    vec2(0.27390668, 0.43418533), vec2(0.27824885, 0.42484745), vec2(0.2827626, 0.4157256),
    vec2(0.28745708, 0.4071638), vec2(0.2825658, 0.39830816), vec2(0.27785033, 0.38979316),
    vec2(0.2733027, 0.38180915), vec2(0.26891547, 0.37417093), vec2(0.26468155, 0.36684585),
    vec2(0.26059434, 0.3599707), vec2(0.25664762, 0.35352096), vec2(0.25283542, 0.34738514),
    vec2(0.2491522, 0.341621), vec2(0.24559265, 0.3363219), vec2(0.24215175, 0.3312974),
    vec2(0.23882475, 0.3265411), vec2(0.23560715, 0.32219014), vec2(0.23249467, 0.31803918),
    vec2(0.22948323, 0.3140685), vec2(0.22656897, 0.31031823), vec2(0.22374822, 0.30669838),
    vec2(0.2210175, 0.3031609), vec2(0.21837346, 0.29970235), vec2(0.21581297, 0.29628965),
    vec2(0.21333297, 0.292892), vec2(0.21093063, 0.28950417), vec2(0.2086032, 0.2861179),
    vec2(0.20634808, 0.2827364), vec2(0.20416278, 0.2793628), vec2(0.2020449, 0.27602062),
    vec2(0.19999224, 0.27273113), vec2(0.19800259, 0.26949564), vec2(0.1960739, 0.26634988),
    vec2(0.19420423, 0.26331618), vec2(0.19239166, 0.26036012), vec2(0.19063441, 0.2574892),
    vec2(0.18893078, 0.25474054), vec2(0.1872791, 0.2520619), vec2(0.18567783, 0.24945249),
    vec2(0.18412545, 0.24695148), vec2(0.18262056, 0.24452178),
    vec2(0.18116175, 0.24215405), vec2(0.17974772, 0.23987062),
    vec2(0.17837721, 0.23766531), vec2(0.17704904, 0.23551573),
    vec2(0.17576204, 0.23343018), vec2(0.17451513, 0.23142804),
    vec2(0.17330723, 0.22947627), vec2(0.17213735, 0.22757435),
    vec2(0.17100453, 0.22575405), vec2(0.16990784, 0.22398244),
    vec2(0.16884638, 0.22225614), vec2(0.16781934, 0.22059466),
    vec2(0.16682588, 0.21898785), vec2(0.16586523, 0.21742243),
    vec2(0.16493665, 0.21590741), vec2(0.16403943, 0.21445203), vec2(0.1631729, 0.21303463),
    vec2(0.1623364, 0.21165518), vec2(0.16152929, 0.21033958), vec2(0.16075101, 0.20905901),
    vec2(0.16000098, 0.2078132), vec2(0.15927865, 0.20661962), vec2(0.1585835, 0.20546609),
    vec2(0.15791506, 0.20434482), vec2(0.15727282, 0.20326509), vec2(0.15665635, 0.2022301),
    vec2(0.15606523, 0.20122518), vec2(0.1551046, 0.19958314), vec2(0.15421611, 0.19804272),
    vec2(0.15339798, 0.19660147), vec2(0.15264854, 0.1952692), vec2(0.15196633, 0.19406848),
    vec2(0.15135004, 0.19301742), vec2(0.15079844, 0.19214772),
    vec2(0.15031049, 0.19149049), vec2(0.14988522, 0.19108753), vec2(0.14952187, 0.1909603),
    vec2(0.14921972, 0.19108908), vec2(0.14897819, 0.19146258),
    vec2(0.14879684, 0.19206288), vec2(0.14867532, 0.1928826), vec2(0.14861341, 0.19390057),
    vec2(0.14861098, 0.19508934), vec2(0.148668, 0.19644462), vec2(0.1487846, 0.19797096),
    vec2(0.14896096, 0.19969107), vec2(0.14919744, 0.20160943),
    vec2(0.14949444, 0.20371412), vec2(0.14985253, 0.2060025), vec2(0.15027235, 0.20847072),
    vec2(0.15075472, 0.21113004), vec2(0.15130052, 0.21397683), vec2(0.1519108, 0.21700574),
    vec2(0.1525867, 0.22022678), vec2(0.15332954, 0.22365218), vec2(0.15414077, 0.22731629),
    vec2(0.15502195, 0.23122947), vec2(0.15597485, 0.23539697), vec2(0.15700138, 0.2398381),
    vec2(0.15810359, 0.24457444), vec2(0.15928374, 0.24966364), vec2(0.1605443, 0.25512308),
    vec2(0.16188791, 0.26096973), vec2(0.16331744, 0.26724082),
    vec2(0.16483597, 0.27397922), vec2(0.16644685, 0.28129354),
    vec2(0.16815366, 0.28922167), vec2(0.16996028, 0.29781455),
    vec2(0.17187087, 0.30715978), vec2(0.17388995, 0.31736434), vec2(0.1760223, 0.3286885),
    vec2(0.17827317, 0.341266), vec2(0.18064812, 0.35531464), vec2(0.18315318, 0.3712023),
    vec2(0.18579483, 0.3894263), vec2(0.18858002, 0.41084704), vec2(0.19151628, 0.4355196),
    vec2(0.19461167, 0.46329018), vec2(0.19787489, 0.49376088), vec2(0.20131533, 0.5262413),
    vec2(0.20494309, 0.55984557), vec2(0.20876904, 0.5933669), vec2(0.21280493, 0.6259298),
    vec2(0.21706338, 0.6569237), vec2(0.22155805, 0.6860671), vec2(0.22630362, 0.7132377),
    vec2(0.23131594, 0.7389322), vec2(0.23661207, 0.76335686), vec2(0.2422104, 0.78647566),
    vec2(0.24813072, 0.80803573), vec2(0.25439432, 0.8274122), vec2(0.25195634, 0.8435274),
    vec2(0.24964328, 0.85735255), vec2(0.24745063, 0.8687817), vec2(0.24537419, 0.8778587),
    vec2(0.24340998, 0.88477963), vec2(0.24155435, 0.88986427), vec2(0.23980385, 0.8934213),
    vec2(0.23815529, 0.8959501), vec2(0.23660569, 0.8977839), vec2(0.23515229, 0.89908564),
    vec2(0.23379248, 0.89990985), vec2(0.2325239, 0.90032226), vec2(0.23134431, 0.9004486),
    vec2(0.23025165, 0.9004258), vec2(0.22924407, 0.9001943), vec2(0.22831976, 0.8994969),
    vec2(0.22747716, 0.89799595), vec2(0.22671479, 0.89533937), vec2(0.22603132, 0.891216),
    vec2(0.22542553, 0.88540477), vec2(0.22489634, 0.8778112), vec2(0.22444278, 0.8684351),
    vec2(0.22406398, 0.8574544), vec2(0.22375917, 0.8453251), vec2(0.22352774, 0.8324483),
    vec2(0.2233691, 0.8192397), vec2(0.22328284, 0.80608815), vec2(0.22326858, 0.79331714),
    vec2(0.22332606, 0.7811442), vec2(0.2234551, 0.76973253), vec2(0.22365564, 0.75913686),
    vec2(0.22392766, 0.74936634), vec2(0.22427127, 0.7404276), vec2(0.22468661, 0.73229015),
    vec2(0.22517394, 0.72488594), vec2(0.2257336, 0.7181142), vec2(0.22636595, 0.711851),
    vec2(0.22707151, 0.7059841), vec2(0.2278508, 0.70034283), vec2(0.22870444, 0.6948173),
    vec2(0.22963312, 0.68933266), vec2(0.23063757, 0.6838471), vec2(0.2317186, 0.67833984),
    vec2(0.23287705, 0.672798), vec2(0.23411384, 0.66721314), vec2(0.23542991, 0.66158134),
    vec2(0.23682626, 0.6559122), vec2(0.2383039, 0.6502177), vec2(0.23986386, 0.6445137),
    vec2(0.2415072, 0.6388189), vec2(0.24323496, 0.63315237), vec2(0.2450482, 0.6275317),
    vec2(0.24694788, 0.6219752), vec2(0.24893501, 0.6164948), vec2(0.25101045, 0.6110928),
    vec2(0.25317502, 0.60577184), vec2(0.25542942, 0.60053265), vec2(0.2577741, 0.5953759),
    vec2(0.26020956, 0.5903022), vec2(0.26273584, 0.5853125), vec2(0.26535282, 0.58041435),
    vec2(0.26806012, 0.57560444), vec2(0.2708569, 0.5708818), vec2(0.27374196, 0.5662477),
    vec2(0.27548227, 0.56355554), vec2(0.27725223, 0.56090015), vec2(0.2790513, 0.5582801),
    vec2(0.28087896, 0.55568427), vec2(0.28273448, 0.5531265), vec2(0.28461722, 0.55060476),
    vec2(0.28652623, 0.548108), vec2(0.28846067, 0.5456505), vec2(0.2904195, 0.54322976),
    vec2(0.29240155, 0.54083455), vec2(0.2944056, 0.53848004), vec2(0.29643032, 0.53616285),
    vec2(0.2984742, 0.5338719), vec2(0.30053568, 0.5316228), vec2(0.30261302, 0.5294117),
    vec2(0.3047044, 0.52722734), vec2(0.30680785, 0.5250861), vec2(0.30892128, 0.5229833),
    vec2(0.3110425, 0.5209078), vec2(0.31316918, 0.5188766), vec2(0.31529891, 0.5168842),
    vec2(0.31742913, 0.5149197), vec2(0.3195572, 0.5130004), vec2(0.3216804, 0.5111204),
    vec2(0.3237959, 0.5092686), vec2(0.32590088, 0.5074631), vec2(0.32799244, 0.505697),
    vec2(0.33006757, 0.50395954), vec2(0.3321234, 0.5022693), vec2(0.33415696, 0.5006187),
    vec2(0.33616537, 0.498997), vec2(0.33814573, 0.49742335), vec2(0.34009534, 0.49588943),
    vec2(0.34201148, 0.49438474), vec2(0.34389162, 0.4929289), vec2(0.34573337, 0.4915128),
    vec2(0.3475345, 0.49012622), vec2(0.349293, 0.4887892), vec2(0.351007, 0.48749197),
    vec2(0.35267496, 0.48622447), vec2(0.35429546, 0.48500726),
    vec2(0.35586742, 0.48382977), vec2(0.35738996, 0.4826824), vec2(0.3588625, 0.48158643),
    vec2(0.3602847, 0.48053247), vec2(0.3616565, 0.47951132), vec2(0.3629781, 0.47854972),
    vec2(0.36424997, 0.47763893), vec2(0.36547282, 0.4767683), vec2(0.36664757, 0.47597173),
    vec2(0.36777538, 0.47523594), vec2(0.36885762, 0.47454786), vec2(0.3698959, 0.47394544),
    vec2(0.370892, 0.47340816), vec2(0.37184778, 0.47292137), vec2(0.37276536, 0.47252104),
    vec2(0.37364697, 0.47218043), vec2(0.37449494, 0.47188544),
    vec2(0.37531173, 0.47166386), vec2(0.3760999, 0.4714874), vec2(0.3768621, 0.47134477),
    vec2(0.3776095, 0.47125205), vec2(0.37839732, 0.47118542), vec2(0.3792356, 0.4711379)
);

// ---- Bad and untouched pixels -----------------------------------------------

// NaN reads as 0, and infinity as the largest value.
float lutbake_made_finite(float x) {
    return abs(x) > 0.0 ? clamp(x, -3.4028234e+38, 3.4028234e+38) : 0.0;
}

vec3 lutbake_enter(vec3 original) {
    return vec3(lutbake_made_finite(original.x), lutbake_made_finite(original.y),
        lutbake_made_finite(original.z));
}

// ---- Gamut Compress ---------------------------------------------------------

// 0 for a base at or under 0, where pow is undefined.
float lutbake_power(float base, float exponent) {
    return base > 0.0 ? min(pow(base, exponent), 1.7014118e+38) : 0.0;
}

// For a share of the largest cone value, so at most 1.
float lutbake_toed_response(float u) {
    const float toe = 0.03;
    const float response_exponent = 0.42;
    const float toe_slope = 3.210103;
    float above = max(u, toe);
    return lutbake_power(min(above, 1.0), response_exponent) + (u - above) * toe_slope;
}

float lutbake_with_sign(float magnitude, float signed_value) {
    return signed_value < 0.0 ? -magnitude : magnitude;
}

// A polynomial, since the precision of the built-in one varies between drivers.
float lutbake_arc_tangent(float y, float x) {
    const float tiny = 1e-37;
    float rise = abs(y);
    float run = abs(x);
    float t = min(rise, run) / max(max(rise, run), tiny);
    float square = t * t;
    float angle = ((((((square * -0.0048225317 + 0.024734054) * square - 0.060203116) * square
        + 0.09968472) * square - 0.14041327) * square + 0.19974214) * square - 0.33332393)
        * (square * t) + t;
    float angle_2 = run < rise ? 1.5707964 - angle : angle;
    return lutbake_with_sign(x < 0.0 ? 3.1415927 - angle_2 : angle_2, y);
}

struct lutbake_to_direction_result {
    float saturation;
    float hue_cos;
    float hue_sin;
};

lutbake_to_direction_result lutbake_to_direction(vec3 cones) {
    const float least_cone = 1e-12;
    float factor = 1.0 / max(max(max(cones.x, cones.y), cones.z), least_cone);
    vec3 response = vec3(lutbake_toed_response(cones.x * factor),
        lutbake_toed_response(cones.y * factor), lutbake_toed_response(cones.z * factor));
    float red = response.x - response.y;
    float blue = response.z - response.y;
    float A = response.y + red * 0.6557377 + blue * 0.016393442;
    float a = red + blue * 0.09090909;
    float b = red * 0.11111111 - blue * 0.22222222;
    float radius = sqrt(a * a + b * b);
    float scale = 1.0 / max(radius, 1e-37);
    return lutbake_to_direction_result(lutbake_arc_tangent(radius, A), a * scale, b * scale);
}

struct lutbake_locate_result {
    float sextant;
    float through;
};

// The sextant that a hue lies in, and how far through it.
lutbake_locate_result lutbake_locate(float hue) {
    const float hues_red = 24.080322;
    const float sextants_5_start = 317.40765;
    const float sextants_4_start = 245.1091;
    const float sextants_3_start = 168.19151;
    const float sextants_2_start = 123.56795;
    const float sextants_1_start = 81.85598;
    const float sextants_5_per_degree = 0.023478404;
    const float sextants_4_per_degree = 0.013831532;
    const float sextants_3_per_degree = 0.013000928;
    const float sextants_2_per_degree = 0.022409685;
    const float sextants_1_per_degree = 0.023973936;
    const float sextants_0_per_degree = 0.012216578;
    float difference = hue - hues_red;
    float past_red = hue < hues_red ? difference + 360.0 : difference;
    float found_0 = past_red >= sextants_5_start ? 5.0 : past_red >= sextants_4_start ? 4.0
        : past_red >= sextants_3_start ? 3.0 : past_red >= sextants_2_start ? 2.0
        : past_red >= sextants_1_start ? 1.0 : 0.0;
    float found_1_start = past_red >= sextants_5_start ? sextants_5_start
        : past_red >= sextants_4_start ? sextants_4_start
        : past_red >= sextants_3_start ? sextants_3_start
        : past_red >= sextants_2_start ? sextants_2_start
        : past_red >= sextants_1_start ? sextants_1_start : 0.0;
    float found_1_per_degree = past_red >= sextants_5_start ? sextants_5_per_degree
        : past_red >= sextants_4_start ? sextants_4_per_degree
        : past_red >= sextants_3_start ? sextants_3_per_degree
        : past_red >= sextants_2_start ? sextants_2_per_degree
        : past_red >= sextants_1_start ? sextants_1_per_degree : sextants_0_per_degree;
    return lutbake_locate_result(found_0, (past_red - found_1_start) * found_1_per_degree);
}

struct lutbake_row_at_hue_result {
    float edge;
    float reach;
};

lutbake_row_at_hue_result lutbake_row_at_hue(float sextant, float through) {
    const float rows_per_sextant = 64.0;
    float position = through * rows_per_sextant;
    float row = min(floor(position), 63.0);
    float sum = sextant * rows_per_sextant + row;
    int row_2 = int(min(sum > 0.0 ? sum : 0.0, 383.0));
    vec2 here = lutbake_compress_rows[row_2];
    vec2 after = lutbake_compress_rows[row_2 + 1];
    float fraction = position - row;
    return lutbake_row_at_hue_result(here.x + (after.x - here.x) * fraction,
        here.y + (after.y - here.y) * fraction);
}

float lutbake_bend_for(float limit, float threshold) {
    return 1.0 - lutbake_power((max(limit, 1.0) - threshold) / (1.0 - threshold), -1.2);
}

float lutbake_compress_excess(float y, float bend) {
    const float curve_largest_excess = 1.2185209e+25;
    const float curve_exponent = 1.2;
    float held = min(y, curve_largest_excess);
    float base = bend * lutbake_power(held, curve_exponent) + 1.0;
    return held * lutbake_power(base, -0.8333333);
}

float lutbake_cosine(float x) {
    float t = 1.5707964 - abs(clamp(x - floor(x * 0.15915494 + 0.5) * 6.2831855, -3.1415927,
        3.1415927));
    float square = t * t;
    return (((square * 2.6057805e-06 - 0.00019809602) * square + 0.0083330665) * square
        - 0.1666666) * (square * t) + t;
}

float lutbake_sine(float x) {
    float angle = clamp(x - floor(x * 0.15915494 + 0.5) * 6.2831855, -3.1415927, 3.1415927);
    float t = min(abs(angle), 3.1415927 - abs(angle));
    float square = t * t;
    return lutbake_with_sign((((square * 2.6057805e-06 - 0.00019809602) * square + 0.0083330665)
        * square - 0.1666666) * (square * t) + t, angle);
}

float lutbake_toed_response_inverse(float r) {
    const float toe_response = 0.22929306;
    const float toe_slope = 3.210103;
    float above = max(r, toe_response);
    return lutbake_power(min(above, 1.0), 2.3809524) + (r - above) / toe_slope;
}

// RGB at the exposure where the largest cone value is 1.
vec3 lutbake_from_direction(float direction_saturation, float direction_hue_cos,
    float direction_hue_sin) {
    const float least_cone = 1e-12;
    const vec3 from_cones_x = vec3(3.1767094, -0.6605755, 0.0031842915);
    const vec3 from_cones_z = vec3(-0.063647754, -0.24854265, 1.0546603);
    float saturation = clamp(direction_saturation, 0.0, 3.1415927);
    float radius = lutbake_sine(saturation);
    vec3 vector = vec3(lutbake_cosine(saturation), radius * direction_hue_cos,
        radius * direction_hue_sin);
    vec3 response = vec3(vector.x) + vector.y * vec3(0.32145402, -0.6350677, -0.15680684)
        + vector.z * vec3(0.20527442, -0.18602994, -4.490378);
    float factor = 1.0 / max(max(max(response.x, response.y), response.z), least_cone);
    vec3 vector_2 = vec3(lutbake_toed_response_inverse(response.x * factor),
        lutbake_toed_response_inverse(response.y * factor),
        lutbake_toed_response_inverse(response.z * factor));
    float first = vector_2.x - vector_2.y;
    float last = vector_2.z - vector_2.y;
    return vec3(vector_2.y) + from_cones_x * first + from_cones_z * last;
}

struct lutbake_compress_result {
    vec3 rgb;
    float matte;
};

lutbake_compress_result lutbake_compress(vec3 rgb, vec3 original) {
    const float tiny = 1e-37;
    const vec3 to_cones_x = vec3(0.40981546, 0.14265811, 0.0065869787);
    const vec3 to_cones_z = vec3(0.13257326, 0.17047682, 0.95712245);
    const float degrees_per_radian = 57.29578;
    const float least_cone = 1e-12;
    const float threshold = 0.75;
    const float largest = 3.4028234e+38;
    const float least_largest = 0.0625;
    float factor = 1.0 / clamp(max(max(abs(rgb.x), abs(rgb.y)), abs(rgb.z)), tiny, 1e+37);
    vec3 unit = rgb * factor;
    float first = unit.x - unit.y;
    float last = unit.z - unit.y;
    vec3 cones = vec3(unit.y) + to_cones_x * first + to_cones_z * last;
    lutbake_to_direction_result direction = lutbake_to_direction(cones);
    lutbake_locate_result locate_out = lutbake_locate(lutbake_arc_tangent(direction.hue_sin,
        direction.hue_cos) * degrees_per_radian);
    float sextant = locate_out.sextant;
    float through = locate_out.through;
    lutbake_row_at_hue_result row_at_hue_out = lutbake_row_at_hue(sextant, through);
    float edge = row_at_hue_out.edge;
    float reach = row_at_hue_out.reach;
    float per_edge = 1.0 / edge;
    float limit = reach * per_edge - 1.0 + 1.0;
    float value = max(max(rgb.x, rgb.y), rgb.z);
    bool has_hue = value > tiny && max(max(cones.x, cones.y), cones.z) > least_cone;
    float distance_2 = has_hue ? direction.saturation * per_edge : 0.0;
    float y = (distance_2 - threshold) / 0.25;
    bool moves = y > 0.0 && limit > 1.0
        && (abs(original.x) <= largest && abs(original.y) <= largest && abs(original.z) <= largest);
    vec3 rgb_2 = rgb;
    float matte = 0.0;
    if (moves) {
        float new_y = lutbake_compress_excess(y, lutbake_bend_for(limit, threshold));
        float saturation = (threshold + new_y * 0.25) * edge;
        vec3 unit_2 = lutbake_from_direction(saturation, direction.hue_cos, direction.hue_sin);
        float factor_2 = 1.0 / max(max(max(max(unit_2.x, unit_2.y), unit_2.z),
            -min(min(unit_2.x, unit_2.y), unit_2.z) * least_largest), least_cone);
        vec3 unit_3 = unit_2 * factor_2;
        vec3 rgb_3 = clamp(unit_3 * value, vec3(-3.4028234e+38), vec3(3.4028234e+38));
        float matte_2 = max(0.0, min(max(y, new_y), 1.0));
        bool holds = abs(new_y - y) > 0.0;
        rgb_2 = holds ? rgb_3 : rgb;
        matte = holds ? matte_2 : 0.0;
    }
    return lutbake_compress_result(rgb_2, matte);
}

// ---- Bad and untouched pixels -----------------------------------------------

vec3 lutbake_restore_untouched(vec3 rgb, vec3 original, float matte) {
    return matte > 0.0 ? rgb : original;
}

// ---- The whole pipeline -----------------------------------------------------

vec3 lutbake_transform(vec3 rgb) {
    vec3 rgb_2 = lutbake_enter(rgb);
    lutbake_compress_result compress_out = lutbake_compress(rgb_2, rgb);
    vec3 rgb_3 = lutbake_restore_untouched(compress_out.rgb, rgb, compress_out.matte);
    return rgb_3;
}
