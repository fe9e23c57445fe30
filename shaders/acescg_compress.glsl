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
    vec2(0.37942532, 0.4711379), vec2(0.3632372, 0.47110137), vec2(0.3484226, 0.47109234),
    vec2(0.3348316, 0.4710615), vec2(0.32233402, 0.4707922), vec2(0.31081635, 0.46996954),
    vec2(0.30017954, 0.46837124), vec2(0.29033685, 0.46587285), vec2(0.2812121, 0.4624309),
    vec2(0.27273834, 0.45841035), vec2(0.26485637, 0.4541282), vec2(0.25751388, 0.44995975),
    vec2(0.25066447, 0.44619745), vec2(0.24426682, 0.44290727),
    vec2(0.23828413, 0.44001928), vec2(0.23268346, 0.4373113), vec2(0.22743537, 0.43439358),
    vec2(0.22251336, 0.43094373), vec2(0.21789363, 0.42675027), vec2(0.2135576, 0.42187053),
    vec2(0.20948806, 0.41658685), vec2(0.2056667, 0.41112003), vec2(0.20207694, 0.40570727),
    vec2(0.19870378, 0.40052295), vec2(0.19553365, 0.39563417),
    vec2(0.19255422, 0.39105716), vec2(0.18975428, 0.38680762),
    vec2(0.18712363, 0.38283023), vec2(0.184653, 0.37911355), vec2(0.18233392, 0.3756735),
    vec2(0.18015864, 0.37248856), vec2(0.17812014, 0.36953306), vec2(0.17621195, 0.3668005),
    vec2(0.1744282, 0.3643199), vec2(0.17276348, 0.3620601), vec2(0.17121294, 0.36004892),
    vec2(0.16977206, 0.35836038), vec2(0.16843677, 0.35706946),
    vec2(0.16720335, 0.35619915), vec2(0.16606846, 0.35579053),
    vec2(0.16502902, 0.35594004), vec2(0.16408229, 0.3565777), vec2(0.1632258, 0.3576602),
    vec2(0.16245732, 0.35915655), vec2(0.1617749, 0.36102682), vec2(0.16117683, 0.36316952),
    vec2(0.1606616, 0.36554673), vec2(0.16022792, 0.36816823), vec2(0.15987475, 0.3710219),
    vec2(0.1596012, 0.37410355), vec2(0.15940662, 0.37742648), vec2(0.1592905, 0.38103637),
    vec2(0.15925261, 0.3849056), vec2(0.15929283, 0.3890457), vec2(0.15941125, 0.39349723),
    vec2(0.15960817, 0.39827496), vec2(0.15988407, 0.40337014), vec2(0.1602396, 0.40879297),
    vec2(0.16067566, 0.4145735), vec2(0.1611933, 0.4206001), vec2(0.16179381, 0.42678875),
    vec2(0.1624787, 0.43304935), vec2(0.16324969, 0.4392857), vec2(0.16410874, 0.44544083),
    vec2(0.16505808, 0.4514974), vec2(0.16557735, 0.45454502), vec2(0.16612107, 0.45758626),
    vec2(0.16668959, 0.4606217), vec2(0.16728333, 0.46367398), vec2(0.16790268, 0.46674582),
    vec2(0.16854809, 0.46985567), vec2(0.16922003, 0.47303355), vec2(0.16991897, 0.4762601),
    vec2(0.17064542, 0.47957933), vec2(0.1713999, 0.48299956), vec2(0.172183, 0.48648977),
    vec2(0.17299528, 0.49011403), vec2(0.17383736, 0.4938444), vec2(0.17470987, 0.49765253),
    vec2(0.1756135, 0.50160486), vec2(0.17654893, 0.50562024), vec2(0.17751692, 0.50968623),
    vec2(0.17851825, 0.51378655), vec2(0.1795537, 0.5178549), vec2(0.18062414, 0.52189004),
    vec2(0.18173045, 0.52575547), vec2(0.18287356, 0.52949136),
    vec2(0.18405443, 0.53306025), vec2(0.1852741, 0.53628606), vec2(0.18653361, 0.5393058),
    vec2(0.18783411, 0.54202765), vec2(0.18917677, 0.5443384), vec2(0.1905628, 0.5464137),
    vec2(0.19199349, 0.54812557), vec2(0.1934702, 0.54947877), vec2(0.19499433, 0.5506224),
    vec2(0.19656739, 0.55143845), vec2(0.19819093, 0.5520262), vec2(0.1998666, 0.5524718),
    vec2(0.20159608, 0.5527116), vec2(0.20338123, 0.5528599), vec2(0.20522393, 0.5529448),
    vec2(0.20712619, 0.5529636), vec2(0.20909008, 0.55294603), vec2(0.21111785, 0.5528961),
    vec2(0.21321182, 0.5526626), vec2(0.21537445, 0.5522438), vec2(0.21760833, 0.5516206),
    vec2(0.21991618, 0.5504043), vec2(0.2223009, 0.5487966), vec2(0.22476552, 0.54667187),
    vec2(0.22731328, 0.5436064), vec2(0.22994755, 0.53999025), vec2(0.23267195, 0.5355653),
    vec2(0.23549028, 0.53011215), vec2(0.23840657, 0.5240739), vec2(0.2414251, 0.5171295),
    vec2(0.24455039, 0.509373), vec2(0.24778728, 0.50114584), vec2(0.2511409, 0.49220988),
    vec2(0.25461662, 0.48286846), vec2(0.2582203, 0.47328424), vec2(0.26195803, 0.46343863),
    vec2(0.26583645, 0.4535936), vec2(0.2698625, 0.44376576), vec2(0.2740437, 0.43418533),
    vec2(0.27838805, 0.42484745), vec2(0.28290403, 0.4157256), vec2(0.28760087, 0.4071638),
    vec2(0.28270715, 0.39830816), vec2(0.27798933, 0.38979316),
    vec2(0.27343944, 0.38180915), vec2(0.26904997, 0.37417093),
    vec2(0.26481396, 0.36684585), vec2(0.26072472, 0.3599707), vec2(0.256776, 0.35352096),
    vec2(0.2529619, 0.34738514), vec2(0.24927685, 0.341621), vec2(0.2457155, 0.3363219),
    vec2(0.24227288, 0.3312974), vec2(0.23894423, 0.3265411), vec2(0.23572502, 0.32219014),
    vec2(0.23261097, 0.31803918), vec2(0.22959803, 0.3140685), vec2(0.2266823, 0.31031823),
    vec2(0.22386016, 0.30669838), vec2(0.22112806, 0.3031609), vec2(0.2184827, 0.29970235),
    vec2(0.21592093, 0.29628965), vec2(0.21343969, 0.292892), vec2(0.21103615, 0.28950417),
    vec2(0.20870756, 0.2861179), vec2(0.2064513, 0.2827364), vec2(0.20426491, 0.2793628),
    vec2(0.20214598, 0.27602062), vec2(0.20009229, 0.27273113),
    vec2(0.19810164, 0.26949564), vec2(0.196172, 0.26634988), vec2(0.19430138, 0.26331618),
    vec2(0.19248791, 0.26036012), vec2(0.19072978, 0.2574892), vec2(0.18902528, 0.25474054),
    vec2(0.18737279, 0.2520619), vec2(0.18577072, 0.24945249), vec2(0.18421757, 0.24695148),
    vec2(0.18271191, 0.24452178), vec2(0.18125236, 0.24215405),
    vec2(0.17983763, 0.23987062), vec2(0.17846644, 0.23766531), vec2(0.1771376, 0.23551573),
    vec2(0.17584996, 0.23343018), vec2(0.17460242, 0.23142804),
    vec2(0.17339392, 0.22947627), vec2(0.17222346, 0.22757435),
    vec2(0.17109008, 0.22575405), vec2(0.16999283, 0.22398244),
    vec2(0.16893086, 0.22225614), vec2(0.16790329, 0.22059466),
    vec2(0.16690934, 0.21898785), vec2(0.1659482, 0.21742243), vec2(0.16501915, 0.21590741),
    vec2(0.1641215, 0.21445203), vec2(0.16325451, 0.21303463), vec2(0.16241759, 0.21165518),
    vec2(0.1616101, 0.21033958), vec2(0.16083142, 0.20905901), vec2(0.16008101, 0.2078132),
    vec2(0.15935832, 0.20661962), vec2(0.15866284, 0.20546609),
    vec2(0.15799405, 0.20434482), vec2(0.1573515, 0.20326509), vec2(0.15673472, 0.2022301),
    vec2(0.1561433, 0.20122518), vec2(0.1551822, 0.19958314), vec2(0.15429327, 0.19804272),
    vec2(0.1534747, 0.19660147), vec2(0.1527249, 0.1952692), vec2(0.15204236, 0.19406848),
    vec2(0.15142575, 0.19301742), vec2(0.15087387, 0.19214772),
    vec2(0.15038568, 0.19149049), vec2(0.1499602, 0.19108753), vec2(0.14959666, 0.1909603),
    vec2(0.14929436, 0.19108908), vec2(0.14905272, 0.19146258),
    vec2(0.14887129, 0.19206288), vec2(0.14874971, 0.1928826), vec2(0.14868775, 0.19390057),
    vec2(0.14868532, 0.19508934), vec2(0.14874238, 0.19644462),
    vec2(0.14885902, 0.19797096), vec2(0.14903548, 0.19969107),
    vec2(0.14927207, 0.20160943), vec2(0.14956923, 0.20371412), vec2(0.1499275, 0.2060025),
    vec2(0.15034753, 0.20847072), vec2(0.15083013, 0.21113004), vec2(0.1513762, 0.21397683),
    vec2(0.15198678, 0.21700574), vec2(0.15266302, 0.22022678),
    vec2(0.15340625, 0.22365218), vec2(0.15421787, 0.22731629), vec2(0.1550995, 0.23122947),
    vec2(0.15605287, 0.23539697), vec2(0.1570799, 0.2398381), vec2(0.15818267, 0.24457444),
    vec2(0.15936342, 0.24966364), vec2(0.16062462, 0.25512308), vec2(0.1619689, 0.26096973),
    vec2(0.16339915, 0.26724082), vec2(0.16491844, 0.27397922), vec2(0.1665301, 0.28129354),
    vec2(0.16823778, 0.28922167), vec2(0.1700453, 0.29781455), vec2(0.17195685, 0.30715978),
    vec2(0.17397693, 0.31736434), vec2(0.17611037, 0.3286885), vec2(0.17836235, 0.341266),
    vec2(0.1807385, 0.35531464), vec2(0.18324481, 0.3712023), vec2(0.18588777, 0.3894263),
    vec2(0.18867436, 0.41084704), vec2(0.19161208, 0.4355196), vec2(0.19470902, 0.46329018),
    vec2(0.19797388, 0.49376088), vec2(0.20141605, 0.5262413), vec2(0.20504561, 0.55984557),
    vec2(0.20887348, 0.5933669), vec2(0.21291138, 0.6259298), vec2(0.21717197, 0.6569237),
    vec2(0.22166888, 0.6860671), vec2(0.22641683, 0.7132377), vec2(0.23143165, 0.7389322),
    vec2(0.23673043, 0.76335686), vec2(0.24233156, 0.78647566),
    vec2(0.24825485, 0.80803573), vec2(0.25452158, 0.8274122), vec2(0.25208238, 0.8435274),
    vec2(0.24976817, 0.85735255), vec2(0.24757443, 0.8687817), vec2(0.24549693, 0.8778587),
    vec2(0.24353175, 0.88477963), vec2(0.24167518, 0.88986427), vec2(0.2399238, 0.8934213),
    vec2(0.23827443, 0.8959501), vec2(0.23672406, 0.8977839), vec2(0.23526992, 0.89908564),
    vec2(0.23390944, 0.89990985), vec2(0.23264022, 0.90032226), vec2(0.23146003, 0.9004486),
    vec2(0.23036684, 0.9004258), vec2(0.22935875, 0.9001943), vec2(0.22843398, 0.8994969),
    vec2(0.22759096, 0.89799595), vec2(0.2268282, 0.89533937), vec2(0.22614439, 0.891216),
    vec2(0.2255383, 0.88540477), vec2(0.22500885, 0.8778112), vec2(0.22455506, 0.8684351),
    vec2(0.22417606, 0.8574544), vec2(0.22387111, 0.8453251), vec2(0.22363956, 0.8324483),
    vec2(0.22348085, 0.8192397), vec2(0.22339454, 0.80608815), vec2(0.22338027, 0.79331714),
    vec2(0.22343777, 0.7811442), vec2(0.22356689, 0.76973253), vec2(0.22376752, 0.75913686),
    vec2(0.22403969, 0.74936634), vec2(0.22438346, 0.7404276), vec2(0.224799, 0.73229015),
    vec2(0.22528659, 0.72488594), vec2(0.22584651, 0.7181142), vec2(0.22647919, 0.711851),
    vec2(0.2271851, 0.7059841), vec2(0.22796477, 0.70034283), vec2(0.22881885, 0.6948173),
    vec2(0.229748, 0.68933266), vec2(0.23075294, 0.6838471), vec2(0.23183452, 0.67833984),
    vec2(0.23299354, 0.672798), vec2(0.23423095, 0.66721314), vec2(0.23554769, 0.66158134),
    vec2(0.23694474, 0.6559122), vec2(0.23842311, 0.6502177), vec2(0.23998384, 0.6445137),
    vec2(0.241628, 0.6388189), vec2(0.24335665, 0.63315237), vec2(0.24517077, 0.6275317),
    vec2(0.24707142, 0.6219752), vec2(0.24905954, 0.6164948), vec2(0.25113603, 0.6110928),
    vec2(0.25330168, 0.60577184), vec2(0.25555718, 0.60053265), vec2(0.25790307, 0.5953759),
    vec2(0.26033974, 0.5903022), vec2(0.26286727, 0.5853125), vec2(0.26548555, 0.58041435),
    vec2(0.2681942, 0.57560444), vec2(0.2709924, 0.5708818), vec2(0.2738789, 0.5662477),
    vec2(0.27562007, 0.56355554), vec2(0.27739093, 0.56090015), vec2(0.2791909, 0.5582801),
    vec2(0.28101945, 0.55568427), vec2(0.28287593, 0.5531265), vec2(0.28475958, 0.55060476),
    vec2(0.28666958, 0.548108), vec2(0.28860497, 0.5456505), vec2(0.29056478, 0.54322976),
    vec2(0.29254782, 0.54083455), vec2(0.2945529, 0.53848004), vec2(0.29657862, 0.53616285),
    vec2(0.2986235, 0.5338719), vec2(0.300686, 0.5316228), vec2(0.3027644, 0.5294117),
    vec2(0.3048568, 0.52722734), vec2(0.30696133, 0.5250861), vec2(0.3090758, 0.5229833),
    vec2(0.3111981, 0.5209078), vec2(0.31332585, 0.5188766), vec2(0.31545666, 0.5168842),
    vec2(0.3175879, 0.5149197), vec2(0.31971705, 0.5130004), vec2(0.3218413, 0.5111204),
    vec2(0.3239579, 0.5092686), vec2(0.32606393, 0.5074631), vec2(0.3281565, 0.505697),
    vec2(0.3302327, 0.50395954), vec2(0.33228955, 0.5022693), vec2(0.33432412, 0.5006187),
    vec2(0.33633354, 0.498997), vec2(0.3383149, 0.49742335), vec2(0.34026545, 0.49588943),
    vec2(0.34218255, 0.49438474), vec2(0.34406364, 0.4929289), vec2(0.34590632, 0.4915128),
    vec2(0.34770837, 0.49012622), vec2(0.34946775, 0.4887892), vec2(0.3511826, 0.48749197),
    vec2(0.3528514, 0.48622447), vec2(0.35447273, 0.48500726), vec2(0.35604545, 0.48382977),
    vec2(0.35756874, 0.4826824), vec2(0.35904202, 0.48158643), vec2(0.36046493, 0.48053247),
    vec2(0.36183742, 0.47951132), vec2(0.3631597, 0.47854972), vec2(0.3644322, 0.47763893),
    vec2(0.36565566, 0.4767683), vec2(0.36683097, 0.47597173), vec2(0.36795935, 0.47523594),
    vec2(0.36904216, 0.47454786), vec2(0.37008095, 0.47394544),
    vec2(0.37107754, 0.47340816), vec2(0.3720338, 0.47292137), vec2(0.37295184, 0.47252104),
    vec2(0.3738339, 0.47218043), vec2(0.37468228, 0.47188544), vec2(0.3754995, 0.47166386),
    vec2(0.37628806, 0.4714874), vec2(0.37705064, 0.47134477), vec2(0.37779838, 0.47125205),
    vec2(0.37858662, 0.47118542), vec2(0.37942532, 0.4711379)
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

float lutbake_toed_response(float u) {
    const float toe = 0.03;
    const float response_exponent = 0.42;
    const float toe_slope = 3.210103;
    const float toe_response = 0.22929306;
    return u > toe ? lutbake_power(u, response_exponent) : (u - toe) * toe_slope + toe_response;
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

float lutbake_trim_at(float sextant, float through) {
    float start = sextant >= 5.0 ? 1.0 : sextant >= 4.0 ? 1.0 : sextant >= 3.0 ? 1.0
        : sextant >= 2.0 ? 1.0 : sextant >= 1.0 ? 1.0 : 1.0;
    return start + (start - start) * (through * through * (3.0 - through * 2.0));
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
    const float toe = 0.03;
    float line = (r - toe_response) / toe_slope + toe;
    return r > toe_response ? lutbake_power(r, 2.3809524) : line;
}

// RGB at the exposure where the largest cone value is 1.
vec3 lutbake_from_direction(float direction_saturation, float direction_hue_cos,
    float direction_hue_sin) {
    const float least_cone = 1e-12;
    const vec3 from_cones_x = vec3(3.1767094, -0.6605755, 0.0031842915);
    const vec3 from_cones_z = vec3(-0.063647754, -0.24854265, 1.0546603);
    float radius = lutbake_sine(direction_saturation);
    vec3 vector = vec3(lutbake_cosine(direction_saturation), radius * direction_hue_cos,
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
    float limit = (reach / edge - 1.0) * lutbake_trim_at(sextant, through) + 1.0;
    float value = max(max(rgb.x, rgb.y), rgb.z);
    bool has_hue = value > tiny && max(max(cones.x, cones.y), cones.z) > least_cone;
    float distance_2 = has_hue ? direction.saturation / edge : 0.0;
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
