#!/usr/bin/env bash
# Installs the wheel into a fresh environment, and runs the Python tests there. The argument is an interpreter that has
# the packages which the tests need.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

"$1" -m venv fresh
fresh/bin/pip install --quiet "$root"/target/wheels/*abi3*.whl
# With nothing but what the wheel requires.
sed -n '/^```python$/,/^```$/{/^```/d;p}' "$root/README.md" | fresh/bin/python -
test -s ellipse.vtu

site='import sysconfig; print(sysconfig.get_path("purelib"))'
"$1" -c "$site" > "$(fresh/bin/python -c "$site")/tools.pth"
fresh/bin/python -m pytest --quiet -p no:cacheprovider "$root/python/tests"
