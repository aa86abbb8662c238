"""Renders a solution: `pvpython scripts/paraview_picture.py solution.vtu picture.png`.

A plane solution becomes a warped surface over contours and drift arrows, and a solid one is cut open.
"""

import sys
from typing import Any

from paraview import simple


def show(source: Any, colour: list[float] | None = None) -> Any:
    display = simple.Show(source)
    if colour is None:
        simple.ColorBy(display, ("POINTS", "u_scaled"))
        simple.GetColorTransferFunction("u_scaled").ApplyPreset("Viridis (matplotlib)", True)
    else:
        display.ColorArrayName = ["POINTS", ""]
        display.AmbientColor = display.DiffuseColor = colour
    return display


def main() -> None:
    solution = simple.OpenDataFile(sys.argv[1])
    solution.UpdatePipeline()
    bounds = solution.GetDataInformation().GetBounds()
    centre = [(bounds[2 * axis] + bounds[2 * axis + 1]) / 2 for axis in range(3)]
    top = solution.PointData["u_scaled"].GetRange()[1]
    view = simple.GetActiveViewOrCreate("RenderView")
    view.ViewSize, view.OrientationAxesVisibility = [1100, 620], 0
    view.UseColorPaletteForBackground, view.Background = 0, [1, 1, 1]

    if bounds[4] == bounds[5]:
        shown = simple.WarpByScalar(solution, Scalars=["POINTS", "u_scaled"], ScaleFactor=0.45)
        arrows = simple.Glyph(shown, GlyphType="Arrow", ScaleFactor=0.16 * top)
        arrows.OrientationArray = arrows.ScaleArray = ["POINTS", "drift_scaled"]
        arrows.GlyphMode, arrows.MaximumNumberOfSamplePoints = "Uniform Spatial Distribution (Surface Sampling)", 260
        show(arrows, [1, 1, 1])
        show(shown).Ambient = 0.25
    else:
        shown = simple.Slice(solution)
        shown.SliceType.Normal = [0, 0, 1]
        cut = simple.Clip(solution)
        cut.ClipType.Normal = [0, 0, 1]
        show(cut).Ambient = 0.25
    levels = [top * k / 10 for k in range(1, 10)]
    show(simple.Contour(shown, ContourBy=["POINTS", "u_scaled"], Isosurfaces=levels), [0.1, 0.1, 0.1])

    view.CameraFocalPoint, view.CameraViewUp = centre, [0, 0, 1]
    view.CameraPosition = [centre[0] + 0.5 * top, centre[1] - 3 * top, centre[2] + 4.2 * top]
    view.ResetCamera()
    simple.Render()
    simple.GetActiveCamera().Zoom(1.7 if bounds[4] == bounds[5] else 1.2)
    simple.SaveScreenshot(sys.argv[2], view)


if __name__ == "__main__":
    main()
