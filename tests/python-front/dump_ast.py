"""Print, for the source on standard input, what CPython finds: each node's kind, text and value."""

import ast
import json
import sys

SAME = {"AsyncFunctionDef": "FunctionDef", "AsyncFor": "For", "AsyncWith": "With"}


def value_of(node: ast.AST) -> str:
    if isinstance(node, ast.Constant):
        value = node.value
        if isinstance(value, bytes):
            return "bytes " + value.hex()
        return f"str {value}" if isinstance(value, str) else type(value).__name__
    if isinstance(node, ast.FormattedValue):
        return chr(node.conversion) if node.conversion > 0 else ""
    return str(len(node.ops)) if isinstance(node, ast.Compare) else ""


def describe(node: ast.AST, source: str, in_fstring: bool) -> list[str]:
    """Before Python 3.12, the nodes inside an f-string have no places of their own."""
    kind = type(node).__name__
    lines = []
    if isinstance(node, ast.expr | ast.stmt):
        text = "" if in_fstring else ast.get_source_segment(source, node)
        lines.append(f"{SAME.get(kind, kind)} `{text}` {value_of(node)}")
    for child in ast.iter_child_nodes(node):
        lines += describe(child, source, in_fstring or kind == "JoinedStr")
    return lines


if __name__ == "__main__":
    text = sys.stdin.buffer.read().decode()
    print(json.dumps(describe(ast.parse(text), text, False)))
