"""Reads back what a figure shows: colours at places in its data's coordinates, and its words."""
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from PIL import Image
from support import ibfsi

COLOURS = {"red": (138, 15, 37), "blue": (18, 64, 127), "white": (255, 255, 255),
           "black": (0, 0, 0), "gap": (200, 200, 200),
           "first": (0, 114, 178), "second": (213, 94, 0)}


class Panel:
    """One panel of a PNG or of a GIF's frame, found by the margins and ranges in its script."""

    def __init__(self, pixels, script, folder):
        self.pixels, self.script, self.folder = pixels, script, Path(folder)
        self.x, self.y, self.colours = (self._range(axis) for axis in ("x", "y", "cb"))
        margin = {side: float(place)
                  for side, place in re.findall(r"set (.)margin at screen ([\d.]+)", script)}
        height, width = pixels.shape[:2]
        self.columns = margin["l"] * width, margin["r"] * width
        self.rows = (1 - margin["b"]) * height, (1 - margin["t"]) * height

    def _range(self, axis):
        found = re.search(rf"set {axis}range \[(.*):(.*)\]", self.script)
        return found and (float(found[1]), float(found[2]))

    def place(self, x, y):
        """The row and the column of a point inside the frame."""
        assert self.x[0] <= x <= self.x[1] and self.y[0] <= y <= self.y[1]
        return round(np.interp(y, self.y, self.rows)), round(np.interp(x, self.x, self.columns))

    def at(self, x, y):
        return self.pixels[self.place(x, y)]

    def shows(self, colour, x, y, reach=2):
        """Whether a pixel within `reach` of the point has that one of COLOURS."""
        row, column = self.place(x, y)
        near = self.pixels[row - reach:row + reach + 1, column - reach:column + reach + 1]
        return bool((abs(near - COLOURS[colour]).max(axis=2) < 25).any())

    def curves(self):
        names = dict.fromkeys(re.findall(r'"(data\d+\.txt)"', self.script))
        return [np.loadtxt(self.folder / name, ndmin=2) for name in names]

    def image(self):
        """The values of the pixels, and the x and y of their centres."""
        name, nx, ny = re.search(r'"(\S+)" binary array=\((\d+),(\d+)\)', self.script).groups()
        x, y = (np.linspace(*ends, 2 * int(count) + 1)[1::2]
                for ends, count in ((self.x, nx), (self.y, ny)))
        values = np.fromfile(self.folder / name, np.float32).reshape(len(y), len(x))
        return (values, *np.meshgrid(x, y))


def pixels_of(image):
    return np.asarray(image.convert("RGB")).astype(int)


def panel_scripts(folder):
    return Path(folder, "figure.gp").read_text().split("# Panel")[1:]


def draw(*arguments):
    """The panels that ibfsi-plot draws."""
    ibfsi("plot", *arguments, "-o", "figure.png", "--script", "script", "--force")
    pixels = pixels_of(Image.open("figure.png"))
    return [Panel(pixels, script, "script") for script in panel_scripts("script")]


def words(*arguments):
    """The texts in the SVG that ibfsi-plot draws, which must be sound XML."""
    ibfsi("plot", *arguments, "-o", "figure.svg")
    texts = ElementTree.parse("figure.svg").iter("{http://www.w3.org/2000/svg}text")
    return ["".join(text.itertext()).strip().replace("\u2060", "") for text in texts]
