"""What can be tuned in the NGSolve peer, and the table of tuned values."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

_TABLE = Path(__file__).with_name("tuned.json")


@dataclass(frozen=True)
class Settings:
    """A mesh, a space and a number of steps. A level is the factor by which the boundary is scaled."""

    order: int = 6
    # The order of curved cells, and the degree of the quadrature rule less twice `order`.
    geometry_order: int = 6
    extra_degree: int = 1
    # The cells along each side of the core, and how strongly they crowd toward its corners (1 is not at all).
    cells: int = 2
    crowding: float = 1.0
    # The steps of refinement toward the centre, where |∇u|^q is rough.
    centre_steps: int = 0
    # The layers start at the level 1 - depth and end at 1 - delta. Each but the last ends `ratio` times as deep as it
    # starts. With delta = 0 the test functions vanish on the rim, and the flux term with them.
    layers: int = 4
    depth: float = 0.4
    ratio: float = 0.25
    delta: float = 1e-4
    # Newton steps at a low order come first, then steps at full order, then steps that reuse the last factors.
    warm_order: int = 2
    warm_steps: int = 0
    newton_steps: int = 6
    chord_steps: int = 0


def load_tuned() -> dict[tuple[str, float], Settings]:
    """The tuned settings, by case and target error."""
    rows = json.loads(_TABLE.read_text(encoding="utf-8"))
    return {(row["case"], row["target"]): Settings(**row["settings"]) for row in rows}


def store_tuned(case: str, target: float, settings: Settings) -> None:
    """Replaces one row of the table."""
    table = load_tuned() | {(case, target): settings}
    rows = [
        json.dumps({"case": name, "target": error, "settings": asdict(table[name, error])})
        for name, error in sorted(table)
    ]
    _TABLE.write_text("[\n" + ",\n".join(rows) + "\n]\n", encoding="utf-8")
