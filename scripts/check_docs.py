"""Runs the manual: every `blowup` command in a sh block, and every whole problem file in a toml block."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def check(page: Path, folder: Path, environment: dict[str, str]) -> int:
    """Gives the number of blocks that were checked."""
    text, count = page.read_text(encoding="utf-8"), 0
    for link in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / link).exists(), f"{page}: the link {link} is broken"
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        if language == "toml" and "[domain]" in block and "[equation]" in block:
            (folder / "snippet.toml").write_text(block, encoding="utf-8")
            script = "blowup solve snippet.toml --no-output"
        elif language == "sh":
            # The build and the tests have their own steps in CI.
            lines = block.replace("cargo run --release --", "blowup").splitlines()
            script = "\n".join(line for line in lines if not line.startswith(("cargo ", "just ", "gmsh ", "pvpython ")))
        elif language == "rust":
            sources = [
                *ROOT.glob("examples/*.rs"),
                *ROOT.glob("crates/*/tests/*.rs"),
                *ROOT.glob("crates/blowup/**/*.rs"),
            ]
            known = "".join("".join(path.read_text(encoding="utf-8").replace("//!", "").split()) for path in sources)
            missing = [line for line in block.splitlines() if "".join(line.split()) not in known]
            assert not missing, f"{page}: these lines are in no compiled example or test: {missing}"
            script = ""
        else:
            continue
        subprocess.run(["bash", "-ec", script], cwd=folder, env=environment, check=True, stdout=subprocess.DEVNULL)
        count += 1
    return count


def main() -> None:
    environment = {**os.environ, "PATH": f"{Path(sys.argv[1]).resolve().parent}{os.pathsep}{os.environ['PATH']}"}
    for page in [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/**/*.md"))]:
        with tempfile.TemporaryDirectory() as scratch:
            for name in ("examples", "meshes"):
                shutil.copytree(ROOT / name, Path(scratch) / name)
            print(f"{page.relative_to(ROOT)}: {check(page, Path(scratch), environment)} blocks", flush=True)


if __name__ == "__main__":
    main()
