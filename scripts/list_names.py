"""Writes Rust that names every public item of a release, with its type, and so compiles only while they all work.

In a checkout of the release, run

    RUSTC_BOOTSTRAP=1 RUSTDOCFLAGS="-Zunstable-options --output-format json" cargo doc --workspace --no-deps --lib

and then here `python scripts/list_names.py CHECKOUT/target/doc > tests/released/main.rs`, and `cargo fmt`.
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Node = dict[str, Any]
TRAITS = {"Clone", "Copy", "Debug", "Default", "Display", "Error", "Eq", "PartialEq", "Send", "Sync", "Unpin"}
TRAITS |= {"UnwindSafe", "RefUnwindSafe", "Serialize", "From", "Diagnostic", "Add", "Sub", "Mul", "Div", "Neg"}
# Where the crates of other people define a name, and where they offer it.
PUBLIC = [
    (r"^(core|alloc)::", "std::"),
    (r"^std::(io|ops|iter|panic)::.*::", r"std::\1::"),
    (r"^serde(_core)?::.*::", "serde::"),
    (r"^miette::.*::", "miette::"),
    (r"^(blowup_\w+)::.*::", r"\1::"),
]


class Crate:
    def __init__(self, path: Path) -> None:
        document = json.loads(path.read_text(encoding="utf-8"))
        self.index: Node = document["index"]
        self.paths: Node = document["paths"]
        self.root: Node = self.index[str(document["root"])]
        self.own = ""

    def items(self, ids: list[int | None]) -> list[Node]:
        return [self.index[str(number)] for number in ids if str(number) in self.index]

    def path(self, node: Node) -> str:
        name = "::".join(self.paths[str(node["id"])]["path"])
        for pattern, public in PUBLIC:
            name = re.sub(pattern, public, name)
        arguments = node["args"] or {}
        if call := arguments.get("parenthesized"):
            return f"{name}({', '.join(map(self.type, call['inputs']))}){self.result(call['output'])}"
        angled = arguments.get("angle_bracketed", {"args": [], "constraints": []})
        parts = [each.get("lifetime") or self.type(each["type"]) for each in angled["args"]]
        parts += [
            f"{each['name']} = {self.type(each['binding']['equality']['type'])}" for each in angled["constraints"]
        ]
        return name + (f"<{', '.join(parts)}>" if parts else "")

    def bounds(self, bounds: list[Node]) -> str:
        return " + ".join(each.get("outlives") or self.path(each["trait_bound"]["trait"]) for each in bounds)

    def result(self, node: Node | None) -> str:
        return f" -> {self.type(node)}" if node else ""

    def type(self, node: Node) -> str:
        [(kind, inner)] = node.items()
        match kind:
            case "resolved_path":
                return self.path(inner)
            case "borrowed_ref":
                return f"&{inner['lifetime'] or ''} {'mut' if inner['is_mutable'] else ''} {self.type(inner['type'])}"
            case "slice":
                return f"[{self.type(inner)}]"
            case "array":
                return f"[{self.type(inner['type'])}; {inner['len']}]"
            case "tuple":
                return f"({', '.join(map(self.type, inner))})"
            case "impl_trait":
                return f"impl {self.bounds(inner)}"
            case "dyn_trait":
                return "dyn " + " + ".join(self.path(each["trait"]) for each in inner["traits"])
            case "function_pointer":
                return f"fn({', '.join(self.type(of) for _, of in inner['sig']['inputs'])}){self.result(inner['sig']['output'])}"
            case _:
                return self.own if inner == "Self" else str(inner)

    def generics(self, *all_generics: Node) -> str:
        def one(parameter: Node) -> str:
            bounds = parameter["kind"].get("type", {}).get("bounds")
            return str(parameter["name"]) + (f": {self.bounds(bounds)}" if bounds else "")

        parameters = [each for generics in all_generics for each in generics["params"] if "impl " not in each["name"]]
        return f"<{', '.join(sorted(map(one, parameters), key=lambda text: text[0] != chr(39)))}>"

    def function(self, name: str, node: Node, *outer: Node) -> str:
        inputs = node["sig"]["inputs"]
        arguments = [f"a{k}: {self.type(of)}" for k, (_, of) in enumerate(inputs)]
        result = self.result(node["sig"]["output"])
        # A free function has no `self` from which a borrowed result could take its lifetime.
        if inputs and inputs[0][0] == "self" and "borrowed_ref" in inputs[0][1]:
            arguments[0] = arguments[0].replace("&", "&'s", 1) if "& " in arguments[0] else arguments[0]
            result = result.replace("& ", "&'s ").replace("'_", "'s")
        generics = self.generics(*outer, node["generics"]).replace(
            "<", "<'s, " if "'s " in "".join(arguments) else "<", 1
        )
        return f"fn f{generics}({', '.join(arguments)}){result} {{ {name}({', '.join(f'a{k}' for k in range(len(inputs)))}) }}"

    def shape(self, name: str, item: Node, kind: str, node: Node) -> Iterator[str]:
        """The fields or the variants. What was exhaustive must stay so."""
        generics = self.generics(node["generics"])
        own = name + f"<{', '.join(each['name'] for each in node['generics']['params'])}>"
        is_open = "non_exhaustive" in item["attrs"]
        if kind == "enum":
            arms = []
            for variant in self.items(node["variants"]):
                form = variant["inner"]["variant"]["kind"]
                types = [self.type(each["inner"]["struct_field"]) for each in self.items(form.get("tuple", []))]
                arms.append(f"{name}::{variant['name']} {{ .. }} => {{}}")
                yield f"use {name}::{variant['name']};"
                if types:
                    yield f"fn f{generics}(a: {types[0]}) -> {own} {{ {name}::{variant['name']}(a) }}"
            yield f"fn f{generics}(a: {own}) {{ match a {{ {' '.join(arms)} {'_ => {}' if is_open else ''} }} }}"
        elif plain := "plain" in node["kind"] and node["kind"]["plain"]:
            fields = {each["name"]: self.type(each["inner"]["struct_field"]) for each in self.items(plain["fields"])}
            rest = ".." if is_open or plain["has_stripped_fields"] else ""
            checks = " ".join(f"let _: {of} = {field};" for field, of in fields.items())
            if fields:
                yield f"fn f{generics}({name} {{ {', '.join(fields)}, {rest} }}: {own}) {{ {checks} }}"

    def members(self, name: str, node: Node) -> Iterator[str]:
        traits = []
        for block in (each["inner"]["impl"] for each in self.items(node["impls"])):
            self.own = self.type(block["for"])
            if block["trait"] is None:
                for member in self.items(block["items"]):
                    full = f"{name}::{member['name']}"
                    function = member["inner"].get("function")
                    yield self.function(full, function, block["generics"]) if function else f"fn f() {{ {full}; }}"
            elif block["trait"]["path"].split("::")[-1] in TRAITS and not (
                block["blanket_impl"] or block["is_negative"]
            ):
                is_plain = not any("type" in each["kind"] for each in block["generics"]["params"])
                traits += (
                    [self.path(block["trait"])]
                    if is_plain and self.own.startswith(name) and "<f" not in self.own
                    else []
                )
        if traits and not any("type" in each["kind"] for each in node["generics"]["params"]):
            yield f"fn has<T: {' + '.join(traits)}>() {{}} fn f() {{ has::<{name}>() }}"

    def names(self, module: Node, prefix: str) -> Iterator[str]:
        for item in self.items(module["inner"]["module"]["items"]):
            name = f"{prefix}::{item['name'] or item['inner']['use']['name']}"
            if "use" in item["inner"] and not self.items([item["inner"]["use"]["id"]]):
                yield f"use {name};"
                continue
            item = self.items([item["inner"]["use"]["id"]])[0] if "use" in item["inner"] else item
            [(kind, node)] = item["inner"].items()
            if kind == "module":
                yield from self.names(item, name)
            elif kind == "function":
                yield self.function(name, node)
            elif kind == "constant":
                yield f"const C: {self.type(node['type'])} = {name};"
            elif kind in ("struct", "enum"):
                yield from self.shape(name, item, kind, node)
                yield from self.members(name, node)
            else:
                yield f"use {name};"


if __name__ == "__main__":
    print("//! Every public name of the release, with its type. `scripts/list_names.py` wrote this.\n")
    print("#![allow(unused, clippy::all)]\n")
    for file in sorted(Path(sys.argv[1]).glob("blowup_*.json")):
        crate = Crate(file)
        for code in crate.names(crate.root, file.stem):
            print(f"const _: () = {{ {code} }};")
