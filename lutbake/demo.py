"""A synthetic stage lit by lights that lie outside ACEScg, and a before-and-after sheet of it."""

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from lutbake.maths.primaries import hexagon
from lutbake.pipeline import Pipeline
from lutbake.stages.compress import Compress
from lutbake.stages.render import Render

_CAMERA = "Linear ARRI Wide Gamut 3"
# What a camera might record of narrow-band LEDs, and how bright each is.
_LIGHTS = (
    ((0.0, 0.07, 1.0), 4.0),
    ((0.0, 1.0, 0.35), 0.8),
    ((1.0, 0.0, 0.02), 1.6),
    ((0.45, 0.0, 1.0), 2.6),
)
_FILL_LIGHT = 0.012

Picture = NDArray[np.float32]


def _unit(vectors: NDArray[np.float64]) -> NDArray[np.float64]:
    unit: NDArray[np.float64] = vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
    return unit


def lit_stage(width: int, height: int) -> Picture:
    """Grey balls before a brick wall, each under its own lamp, in the camera's gamut."""
    x, y = np.meshgrid(np.linspace(0, len(_LIGHTS), width), np.linspace(1.7, 0, height))
    course = np.floor(y * 9)
    along = x * 4 + course / 2
    shade = np.random.default_rng(1).uniform(0.6, 1, (32, 32))[
        course.astype(int), along.astype(int)
    ]
    albedo = np.where((y * 9 % 1 < 0.12) | (along % 1 < 0.05), 0.12, 0.4 * shade)

    across, up = x % 1 - 0.5, y - 0.48
    depth = np.sqrt(np.maximum(0.3**2 - across**2 - up**2, 0))
    on_ball = depth > 0
    normal = np.where(on_ball[..., None], np.stack([across, up, depth], -1) / 0.3, [0, 0, 1])
    point = np.stack([x, y, np.where(on_ball, depth + 0.1, 0)], -1)
    albedo = np.where(on_ball, 0.5, albedo)

    light = (albedo * _FILL_LIGHT * (1 + 5 * normal[..., 2]))[..., None] * np.ones(3)
    for index, (colour, power) in enumerate(_LIGHTS):
        to_lamp = np.array([index + 0.5, 1.25, 0.55]) - point
        towards = _unit(to_lamp)
        diffuse = albedo * np.maximum((normal * towards).sum(-1), 0)
        glint = (
            on_ball
            * 2
            * np.maximum((normal * _unit(towards + np.array([0, 0, 1]))).sum(-1), 0) ** 80
        )
        spill = np.exp(-((to_lamp[..., 0] / 0.6) ** 2))
        halo = 30 / (1 + (np.hypot(to_lamp[..., 0], to_lamp[..., 1]) / 0.06) ** 4)
        strength = (diffuse + glint) * spill / (to_lamp**2).sum(-1) * 0.5 + halo
        light += strength[..., None] * power * np.array(colour)
    return np.asarray(light, np.float32)


def hue_sweep(width: int, height: int) -> Picture:
    """Every hue of the camera's gamut, from grey at the top to its edge at the bottom."""
    edge = np.stack(hexagon(np.linspace(0, 6, width)), -1)
    saturation = np.linspace(0, 1, height)[:, None, None] ** 0.5
    sweep: Picture = (0.5 * (1 + (edge - 1) * saturation)).astype(np.float32)
    return sweep


def demo_scene(width: int = 800) -> Picture:
    """The stage above the sweep, in ACEScg."""
    camera = np.vstack([lit_stage(width, width * 17 // 40), hue_sweep(width, width // 6)])
    return Pipeline(_CAMERA, destination="ACEScg").apply(camera)


def _share_outside(scene: Picture) -> str:
    return f"{np.mean(scene.min(axis=-1) < -1e-4 * scene.max(axis=-1)):.0%}"


def before_and_after(width: int = 800) -> NDArray[np.float32]:
    """Two labelled sRGB pictures side by side."""
    # Twice the size and averaged down, for smooth edges.
    scene = demo_scene(2 * width)
    view = Pipeline("ACEScg", Render("srgb"))
    panels = {
        "Before": scene,
        "After lutbake --compress": Pipeline("ACEScg", Compress()).apply(scene),
    }
    height, margin, caption = len(scene) // 2, 12, 44
    sheet = Image.new("RGB", (2 * width + 3 * margin, height + caption + margin), (24, 24, 24))
    draw = ImageDraw.Draw(sheet)
    for index, (title, pixels) in enumerate(panels.items()):
        left = margin + index * (width + margin)
        shown = Image.fromarray(np.round(view.apply(pixels) * 255).astype(np.uint8))
        sheet.paste(shown.reduce(2), (left, caption))
        label = f"{title}: {_share_outside(pixels)} of pixels have a negative channel"
        draw.text((left, caption // 2), label, "white", ImageFont.load_default(22), anchor="lm")
    return np.asarray(sheet, np.float32) / np.float32(255)
