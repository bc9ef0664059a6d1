"""Saving a page's figures, and telling whether a saved picture is out of date.

Pixels differ between versions of Matplotlib, so a picture carries an outline of what it shows.
"""

import io
import json

import numpy as np
from PIL import Image, PngImagePlugin


def outline(figure):
    """Return a figure's labels, the mean of each of its lines and the top of each band."""
    labels, heights = [], []
    for ax in figure.axes:
        labels += [ax.get_title(), ax.get_xlabel(), ax.get_ylabel()]
        labels += ax.get_legend_handles_labels()[1]
        heights += [np.ma.masked_invalid(line.get_xydata()[:, 1]).mean() for line in ax.lines]
        paths = [path for shapes in ax.collections for path in shapes.get_paths()]
        heights += [path.vertices[:, 1].max(initial=0) for path in paths]
    return {"labels": labels, "heights": [float(f"{np.ma.filled(h, 0):.4g}") for h in heights]}


def save(figure, path):
    """Write a figure as a small PNG file."""
    drawn, notes = io.BytesIO(), PngImagePlugin.PngInfo()
    figure.savefig(drawn, format="png", dpi=110)
    notes.add_text("outline", json.dumps(outline(figure)), zip=True)
    picture = Image.open(drawn).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE)
    picture.save(path, optimize=True, pnginfo=notes)


def shows(path, figure):
    """Tell whether a saved picture has a figure's labels, and its heights within 1%."""
    with Image.open(path) as picture:
        saved, fresh = json.loads(picture.text["outline"]), outline(figure)
    return (
        saved["labels"] == fresh["labels"]
        and len(saved["heights"]) == len(fresh["heights"])
        and np.allclose(saved["heights"], fresh["heights"], rtol=0.01)
    )
