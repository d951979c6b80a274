"""The public API as lines of text, from rustdoc's JSON.

A compatible change only adds lines. What an addition would break is a line of its own: the fields of a struct that
callers may build, the variants of an enum that they may match whole, and the items that a trait requires.
A type is named by its crate and its own name, so that it may move between private modules.
"""
import sys

FORMAT_VERSION = 57
# The compiler's own traits, which stable code cannot name.
UNSTABLE_TRAITS = {"Freeze", "StructuralPartialEq", "TrivialClone", "UnsafeUnpin"}


def listing(document):
    try:
        return set(Api(document).item("baryscope", document["root"]))
    except (KeyError, TypeError, ValueError) as error:
        sys.exit(f"check-release: scripts/release/api.py cannot read {error!r} in rustdoc's JSON. It was written for "
                 f"format {FORMAT_VERSION} (Rust 1.95), and this is format {document['format_version']}.")


def tagged(value):
    """The name and the content of a Rust enum's value."""
    return (value, None) if isinstance(value, str) else next(iter(value.items()))


def bracketed(parts):
    parts = [part for part in parts if part]
    return f"<{', '.join(parts)}>" if parts else ""


class Api:
    def __init__(self, document):
        self.items = {int(id): item for id, item in document["index"].items()}
        self.paths = {int(id): summary["path"] for id, summary in document["paths"].items()}

    def item(self, path, id):
        """The lines of an item that is reached by `path`, and of all that is in it."""
        item = self.items[id]
        kind, inner = tagged(item["inner"])
        if kind == "module":
            yield f"mod {path}"
            yield from self.members(path, inner["items"])
        elif kind == "function":
            yield from self.function(path, inner)
        elif kind in ("struct", "enum"):
            yield f"{kind} {path}{self.generics(inner['generics'])}"
            if kind == "struct":
                yield from self.fields(path, item, inner["kind"])
            else:
                yield from self.variants(path, item, inner)
            for impl in inner["impls"]:
                yield from self.impl(path, impl)
        elif kind == "trait":
            yield from self.trait(path, inner)
        elif kind in ("constant", "assoc_const", "static"):
            yield f"{'static' if kind == 'static' else 'const'} {path}: {self.type(inner['type'])}"
        elif kind in ("type_alias", "assoc_type"):
            value = f" = {self.type(inner['type'])}" if inner["type"] else ""
            yield f"type {path}{self.generics(inner['generics'])}{self.bounded('', inner.get('bounds'))}{value}"
        elif kind in ("extern_crate", "macro"):
            yield f"{kind} {path}"
        else:
            raise ValueError(kind)

    def members(self, path, ids):
        for item in (self.items[id] for id in ids):
            use = item["inner"].get("use")
            if not use:
                yield from self.item(f"{path}::{item['name']}", item["id"])
            elif use["id"] not in self.items:
                yield f"use {path}::{use['name']} = {use['source']}"
            elif use["is_glob"]:
                inner = tagged(self.items[use["id"]]["inner"])[1]
                yield from self.members(path, inner["items"])
            else:
                yield from self.item(f"{path}::{use['name']}", use["id"])

    def function(self, path, function):
        signature, header = function["sig"], function["header"]
        inputs = ", ".join(("self: " if name == "self" else "") + self.type(type) for name, type in signature["inputs"])
        result = f" -> {self.type(signature['output'])}" if signature["output"] else ""
        marks = "async " * header["is_async"] + "unsafe " * header["is_unsafe"]
        yield f"{marks}fn {path}{self.generics(function['generics'])}({inputs}){result}"
        if header["is_const"]:
            yield f"fn {path} is const"

    def fields(self, path, item, shape):
        kind, inner = tagged(shape)
        ids = inner if kind == "tuple" else inner["fields"] if inner else []
        is_hiding = None in ids or isinstance(inner, dict) and inner["has_stripped_fields"]
        fields = [self.items[id] for id in ids if id is not None]
        for field in fields:
            yield f"field {path}.{field['name']}: {self.type(field['inner']['struct_field'])}"
        if not is_hiding and "non_exhaustive" not in item["attrs"]:
            names = ", ".join(sorted(field["name"] for field in fields))
            yield f"literal {path}" + (f"({names})" if kind == "tuple" else f" {{ {names} }}" if inner else "")

    def variants(self, path, item, enum):
        variants = [self.items[id] for id in enum["variants"]]
        for variant in variants:
            shape = variant["inner"]["variant"]["kind"]
            lines = list(self.fields(f"{path}::{variant['name']}", variant, shape))
            yield from lines or [f"variant {path}::{variant['name']}"]
        if not enum["has_stripped_variants"] and "non_exhaustive" not in item["attrs"]:
            yield f"enum {path} has only {', '.join(sorted(variant['name'] for variant in variants))}"

    def trait(self, path, trait):
        yield f"{'unsafe ' * trait['is_unsafe']}trait {path}{self.generics(trait['generics'])}{self.bounded('', trait['bounds'])}"
        if trait["is_dyn_compatible"]:
            yield f"trait {path} is dyn compatible"
        yield from self.members(path, trait["items"])
        members = [(self.items[id]["name"], *tagged(self.items[id]["inner"])) for id in trait["items"]]
        default = {"function": "has_body", "assoc_type": "type", "assoc_const": "value"}
        yield f"trait {path} requires only {', '.join(sorted(name for name, kind, it in members if not it[default[kind]]))}"
        for impl in trait["implementations"]:
            yield from self.impl(path, impl)

    def impl(self, path, id):
        impl = self.items[id]["inner"]["impl"]
        if impl["blanket_impl"] or impl["is_negative"]:
            return
        generics, subject = self.generics(impl["generics"]), self.type(impl["for"])
        if not impl["trait"]:
            context = f" in impl{generics} {subject}" if "<" in subject else ""
            yield from (line + context for line in self.members(path, impl["items"]))
        elif impl["trait"]["path"].split("::")[-1] not in UNSTABLE_TRAITS:
            # The bounds of an automatic impl spell out private fields' types.
            head = f"impl{'' if impl['is_synthetic'] else generics} {self.path(impl['trait'])} for {subject}"
            yield head
            for member in (self.items[id] for id in impl["items"] if id in self.items):
                if "assoc_type" in member["inner"]:
                    yield f"{head} has {member['name']} = {self.type(member['inner']['assoc_type']['type'])}"

    def generics(self, generics):
        clauses = [self.predicate(*tagged(predicate)) for predicate in generics["where_predicates"]]
        return bracketed([*map(self.parameter, generics["params"]), *(f"where {clause}" for clause in sorted(clauses))])

    def parameter(self, parameter):
        name, (kind, inner) = parameter["name"], tagged(parameter["kind"])
        if kind == "lifetime":
            return " + ".join([name, *inner["outlives"]])
        if kind == "const":
            return f"const {name}: {self.type(inner['type'])}"
        default = f" = {self.type(inner['default'])}" if inner["default"] else ""
        return "" if inner["is_synthetic"] else self.bounded(name, inner["bounds"]) + default

    def predicate(self, kind, inner):
        if kind == "lifetime_predicate":
            return f"{inner['lifetime']}: {' + '.join(inner['outlives'])}"
        return self.bounded(self.type(inner["type"]), inner["bounds"])

    def bounded(self, subject, bounds):
        return f"{subject}: {self.bounds(bounds)}" if bounds else subject

    def bounds(self, bounds):
        def bound(kind, inner):
            if kind == "trait_bound":
                return "?" * (inner["modifier"] == "maybe") + self.path(inner["trait"])
            return inner if kind == "outlives" else f"use<{', '.join(tagged(it)[1] for it in inner)}>"

        return " + ".join(sorted(bound(*tagged(it)) for it in bounds))

    def path(self, path):
        crate, *_, name = self.paths.get(path["id"]) or ["baryscope", path["path"].split("::")[-1]]
        prefix = {"baryscope": "", "core": "std::", "alloc": "std::"}.get(crate, f"{crate}::")
        return prefix + name + self.arguments(path["args"])

    def arguments(self, arguments):
        kind, inner = tagged(arguments or "none")
        if kind == "parenthesized":
            result = f" -> {self.type(inner['output'])}" if inner["output"] else ""
            return f"({', '.join(map(self.type, inner['inputs']))}){result}"
        if kind != "angle_bracketed":
            return ""
        return bracketed([*map(self.term, inner["args"]), *map(self.constraint, inner["constraints"])])

    def term(self, term):
        kind, inner = tagged(term)
        return self.type(inner) if kind == "type" else inner if kind == "lifetime" else inner["expr"]

    def constraint(self, constraint):
        kind, inner = tagged(constraint["binding"])
        name = constraint["name"]
        return f"{name} = {self.term(inner)}" if kind == "equality" else self.bounded(name, inner)

    def type(self, type):
        kind, it = tagged(type)
        if kind in ("generic", "primitive"):
            return it
        if kind == "resolved_path":
            return self.path(it)
        if kind == "borrowed_ref":
            return f"&{it['lifetime'] + ' ' if it['lifetime'] else ''}{'mut ' * it['is_mutable']}{self.type(it['type'])}"
        if kind == "tuple":
            return f"({', '.join(map(self.type, it))})"
        if kind == "slice":
            return f"[{self.type(it)}]"
        if kind == "array":
            return f"[{self.type(it['type'])}; {it['len']}]"
        if kind == "impl_trait":
            return f"impl {self.bounds(it)}"
        if kind == "dyn_trait":
            return "dyn " + " + ".join(sorted(self.path(bound["trait"]) for bound in it["traits"]))
        if kind == "qualified_path":
            return f"{self.type(it['self_type'])}::{it['name']}{self.arguments(it['args'])}"
        raise ValueError(kind)
