"""A widget as a PNG or an SVG picture."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QBuffer, QPoint, QRect, Qt
from PySide6.QtGui import QImage, QPainter, QRegion
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from jamlab.core.errors import InputError
from jamlab.core.files import replacing
from jamlab.core.translation import tr

from ..plots.plot import Plot

ENDINGS = (".png", ".svg")
CHROME = "chrome"  # a property that marks the buttons to leave out of a picture


@contextmanager
def without_chrome(widget: QWidget) -> Iterator[None]:
    chrome = [
        each
        for each in widget.findChildren(QWidget)
        if each.property(CHROME) and not each.isHidden()
    ]
    for each in chrome:
        each.hide()
    try:
        yield
    finally:
        for each in chrome:
            each.show()


def image_of(widget: QWidget) -> QImage:
    """Transparent around a card's corners, so that it sits well on any slide."""
    ratio = widget.devicePixelRatioF()
    image = QImage(widget.size() * ratio, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(Qt.GlobalColor.transparent)
    widget.render(image, QPoint(), QRegion(), QWidget.RenderFlag.DrawChildren)
    return image


def svg_of(widget: QWidget, size: QRect | None = None) -> str:
    buffer, generator = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(buffer)
    generator.setViewBox(widget.rect())
    generator.setTitle("jamlab")
    generator.setDescription(widget.accessibleName())
    generator.setResolution(72)  # at which a font's pixels are the picture's units
    plots = widget.findChildren(Plot)
    for plot in plots:
        plot.draw_as_shapes(True)
    try:
        with QPainter(generator) as painter:
            widget.render(painter, QPoint(), QRegion(), QWidget.RenderFlag.DrawChildren)
    finally:
        for plot in plots:
            plot.draw_as_shapes(False)
    svg = bytes(buffer.data().data()).decode()
    size = size or widget.rect()
    svg = svg.replace("<svg", f'<svg width="{size.width()}" height="{size.height()}"', 1)
    svg = re.sub(r'font-family="([^"]*)"', r'font-family="\1, Helvetica, Arial, sans-serif"', svg)
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "", svg)  # XML cannot hold these


def save_picture(widget: QWidget, path: Path, size: QRect | None = None) -> None:
    """As PNG or SVG, by the file's ending; at the widget's own size unless another is given."""
    if path.suffix.lower() not in ENDINGS:
        raise InputError(tr("A picture's name must end in .png or .svg."))
    with replacing(path) as draft:
        if path.suffix.lower() == ".svg":
            draft.write_text(svg_of(widget, size), encoding="utf-8")
            return
        buffer = QBuffer()
        fitted(image_of(widget), size).save(buffer, "PNG")  # type: ignore[call-overload]
        draft.write_bytes(buffer.data().data())


def fitted(image: QImage, size: QRect | None) -> QImage:
    if size is None or size.size() == image.size():
        return image
    return image.scaled(size.size(), mode=Qt.TransformationMode.SmoothTransformation)
