"""SteinLib's STP, which PACE used for Steiner trees: `Nodes n`, `Edges m` and `E u v weight` in `SECTION Graph`."""

from collections.abc import Iterator

from lip.formats.builder import Builder, Built
from lip.formats.source import Source, shown


def read(source: Source) -> Iterator[Built]:
    lines = source.words("#")
    if not any(" ".join(words).lower() == "section graph" for words in lines):
        raise source.error("there is no 'SECTION Graph'")
    builder, declared = Builder(source), 0
    for tag, *words in lines:
        match tag.lower(), words:
            case "nodes", [count] if not builder.size:
                builder.declare(source.count(count, "vertices"))
            case "edges" | "arcs", [count]:
                declared += source.count(count, "edges")
            case "e" | "a" as kind, [u, v, *weights]:
                builder.add(source.position(u, builder.size), source.position(v, builder.size))
                builder.weigh("".join(weights))
                builder.kind = "arcs" if kind == "a" else builder.kind
            case "end", _:
                source.require_all(builder.num_pairs, declared, "edges")
                yield builder.build()
                return
            case _:
                raise source.error(f"expected an edge, found {shown(' '.join([tag, *words]))}")
    raise source.error("the file ends inside 'SECTION Graph': it is truncated")
