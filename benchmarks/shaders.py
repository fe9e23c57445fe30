"""Our GLSL beside OpenColorIO's for the same view, drawn by the same Mesa."""

import numpy as np
import PyOpenColorIO as OCIO

from benchmarks.harness import Figure, best_seconds, photograph
from lutbake import Pipeline, Render, shader
from lutbake.spaces.views import PRESETS
from tests.shaders.hosts import GlPass, gl_context
from tests.support import studio_config

WIDTH, HEIGHT = 1920, 1080


def ocio_pass(preset, picture):
    """OpenColorIO's default GPU processor, with its tables bound as textures."""
    processor = studio_config().getProcessor("ACEScg", *PRESETS[preset], OCIO.TRANSFORM_DIR_FORWARD)
    description = OCIO.GpuShaderDesc.CreateShaderDesc(language=OCIO.GPU_LANGUAGE_GLSL_1_3)
    description.setAllowTexture1D(False)
    processor.getDefaultGPUProcessor().extractGpuShaderInfo(description)
    wrapper = "vec3 theirs(vec3 rgb) { return OCIOMain(vec4(rgb, 1.0)).rgb; }"
    drawn = GlPass("glsl330", description.getShaderText() + wrapper, "theirs", picture)
    context = gl_context()
    for unit, table in enumerate(description.getTextures(), 1):
        values = table.getValues()
        channels = values.size // (table.width * table.height)
        texture = context.texture((table.width, table.height), channels, values, dtype="f4")
        is_nearest = table.interpolation == OCIO.INTERP_NEAREST
        texture.filter = (context.NEAREST if is_nearest else context.LINEAR,) * 2
        texture.repeat_x = texture.repeat_y = False
        texture.use(unit)
        drawn.program[table.samplerName] = unit
    return drawn


def figures():
    picture = np.ones((HEIGHT, WIDTH, 4), np.float32)
    picture[..., :3] = photograph(WIDTH, HEIGHT)
    renderer = gl_context().info["GL_RENDERER"]
    for preset in "srgb", "pq-p3-1000":
        made = shader(Pipeline("ACEScg", Render(preset)), "glsl330")
        passes = GlPass("glsl330", made.source, made.entry, picture), ocio_pass(preset, picture)
        seconds = best_seconds(*(each.draw for each in passes))
        difference = np.abs(passes[0].read() - passes[1].read())
        assert np.percentile(difference, 99.9) < 1e-3, "The two shaders draw different pictures."
        ours, theirs = (WIDTH * HEIGHT / each / 1e6 for each in seconds)
        yield Figure(
            f"GLSL, ACEScg to {preset}, on {renderer}",
            f"{ours:.1f} Mpx/s",
            f"OpenColorIO's GLSL {theirs:.1f} Mpx/s",
            f"{ours / theirs:.2f}x",
        )
