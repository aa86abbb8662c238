"""Refuses source files of one crate that import each other, directly or by way of others."""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
USE = re.compile(r"^ *(pub(?:\(\w+\))? )?use ([^;]+);", re.MULTILINE)
Name = tuple[str, ...]


def leaves(tree: str) -> Iterator[Name]:
    """The paths that a `use` names, such as a::b and a::c for a::{b, c}."""
    if group := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        spread = ",".join(group[1] + item.strip() for item in group[2].split(",") if item.strip())
        yield from leaves(tree[: group.start()] + spread + tree[group.end() :])
    else:
        yield from (tuple(item.split()[0].removesuffix("::self").split("::")) for item in tree.split(","))


class Crate:
    def __init__(self, source: Path) -> None:
        self.files: dict[Name, Path] = {}
        self.code: dict[Name, str] = {}
        for path in source.rglob("*.rs"):
            module = tuple(
                part for part in path.relative_to(source).with_suffix("").parts if part not in ("mod", "lib")
            )
            self.files[module] = path
            self.code[module] = re.sub(r"//.*", "", path.read_text(encoding="utf-8").split("#[cfg(test)]")[0])

    def imports(self, module: Name, *, passed_on: bool) -> Iterator[Name]:
        for public, tree in USE.findall(self.code[module]):
            if bool(public) == passed_on:
                yield from leaves(tree)

    def home(self, module: Name, path: Name) -> Name | None:
        """The module that defines what `path` means in `module`, unless that is in another crate."""
        if path[0] not in ("crate", "super") and (*module, path[0]) not in self.files:
            return None
        for part in path:
            if part in ("crate", "super"):
                module = () if part == "crate" else module[:-1]
            elif (*module, part) in self.files:
                module = (*module, part)
            else:
                origins = [found for found in self.imports(module, passed_on=True) if found[-1] == part]
                return self.home(module, origins[0]) if origins else module
        return module

    def needs(self, module: Name) -> set[Name]:
        body = USE.sub("", self.code[module])
        inline = [tuple(path.split("::")) for path in re.findall(r"\b[a-z_0-9]+(?:::\w+)+", body)]
        homes = (self.home(module, path) for path in [*self.imports(module, passed_on=False), *inline])
        return {home for home in homes if home is not None and home != module}


def cycles(crate: Crate) -> Iterator[str]:
    graph = {module: crate.needs(module) for module in crate.files}
    while True:
        try:
            return TopologicalSorter(graph).prepare()
        except CycleError as error:
            cycle = error.args[1]
            yield " <- ".join(str(crate.files[module].relative_to(ROOT)) for module in cycle)
            graph[cycle[1]].remove(cycle[0])


if __name__ == "__main__":
    sources = [folder / "src" if (folder / "src").is_dir() else folder for folder in sorted(ROOT.glob("crates/*"))]
    sys.exit("\n".join(cycle for source in sources for cycle in cycles(Crate(source))) or None)
