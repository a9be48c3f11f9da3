"""Which functions of the solver may call which, as far as the source shows, and the cycles among them."""

import ast
import sys
from collections import defaultdict
from typing import NamedTuple

FUNCTIONS = ast.FunctionDef, ast.AsyncFunctionDef


class Scope(NamedTuple):
    module: str
    names: dict  # the visible names, with the functions and classes that they stand for
    owner: str  # the class of `self`


class CallGraph:
    """A function counts as calling whatever it names. A method of an unknown object may be any in the same folder.

    Imports run one way, so a cycle that leaves its folder needs a callback to return, and is not seen.
    """

    def __init__(self, sources):
        """Takes the texts of the modules, by their dotted names."""
        self.functions, self.bases, self.methods = {}, {}, defaultdict(set)
        self.attributes = defaultdict(set)  # by class and name: the classes of its values
        for module, text in sources.items():
            tree = ast.parse(text)
            imports = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
            names = {
                alias.asname or alias.name: f"{node.module}.{alias.name}" for node in imports for alias in node.names
            }
            plain = [alias.name for node in tree.body if isinstance(node, ast.Import) for alias in node.names]
            names |= {name: name for name in plain}
            self._declare(tree, module, Scope(module, names, ""))
        self.modules = set(sources)
        self.lineages = {name: reachable(self.bases, name) | {name} for name in self.bases}
        for node, scope in [*self.functions.values()] * 2:  # one attribute may be read from another
            self._note_attributes(node, scope)
        self.calls = {
            name: set(self._callees(*parts)) & self.functions.keys() for name, parts in self.functions.items()
        }

    def cycles(self):
        """Each cycle is a list of functions that may all call each other."""
        below = {name: reachable(self.calls, name) for name in self.calls}
        return {
            tuple(sorted(other for other in below[name] if name in below[other]))
            for name in below
            if name in below[name]
        }

    def _declare(self, parent, prefix, scope):
        members = [node for node in _body(parent) if isinstance(node, (*FUNCTIONS, ast.ClassDef))]
        if not isinstance(parent, ast.ClassDef):
            scope = scope._replace(names=scope.names | {node.name: f"{prefix}.{node.name}" for node in members})
        if isinstance(parent, FUNCTIONS):
            self.functions[prefix] = parent, scope
        for node in members:
            name = f"{prefix}.{node.name}"
            if isinstance(node, ast.ClassDef):
                self.bases[name] = {scope.names.get(ast.unparse(base), "") for base in node.bases}
                for field in (statement for statement in node.body if isinstance(statement, ast.AnnAssign)):
                    self.attributes[name, field.target.id].add(_named_class(field.annotation, scope))
            elif isinstance(parent, ast.ClassDef):
                self.methods[_folder(scope.module), node.name].add(name)
            self._declare(node, name, scope._replace(owner=name) if isinstance(node, ast.ClassDef) else scope)

    def _note_attributes(self, function, scope):
        for node in _body(function):
            if isinstance(node, ast.Assign):
                for target, value in _pairs(node):
                    if isinstance(target, ast.Attribute) and ast.unparse(target.value) == "self":
                        self.attributes[scope.owner, target.attr].add(self._class_of(value, function, scope))
            elif isinstance(node, ast.AnnAssign) and ast.unparse(node.target).startswith("self."):
                self.attributes[scope.owner, node.target.attr].add(_named_class(node.annotation, scope))

    def _class_of(self, node, function, scope):
        """The classes that an expression may have, or None if they are not known."""
        match node:
            case ast.Name("self"):
                return scope.owner
            case ast.Name(name):
                annotations = [argument.annotation for argument in function.args.args if argument.arg == name]
                values = [
                    value
                    for statement in _body(function)
                    if isinstance(statement, ast.Assign)
                    for target, value in _pairs(statement)
                    if ast.unparse(target) == name and not isinstance(value, ast.Name)
                ]
                kinds = {_named_class(annotation, scope) for annotation in annotations}
                kinds |= {
                    None if name in _names_in(value) else self._class_of(value, function, scope) for value in values
                }
                return _sole(kinds)
            case ast.Call(ast.Name(name)) if scope.names.get(name) in self.bases:
                return scope.names[name]
            case ast.Call(ast.Attribute(ast.Name(module), name)) if module in sys.stdlib_module_names:
                return f"{module}.{name}"
            case ast.Attribute(value, name):
                lineage = self.lineages.get(self._class_of(value, function, scope), ())
                kinds = {kind for owner in lineage for kind in self.attributes.get((owner, name), ())}
                return _sole(kinds - {None})
        return None

    def _callees(self, function, scope):
        nodes = list(_body(function))
        called = {node.func for node in nodes if isinstance(node, ast.Call)}
        named = {node.value for node in nodes if isinstance(node, ast.Attribute)}
        shadowed = {argument.arg for argument in function.args.args}
        shadowed |= {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
        for node in nodes:
            if isinstance(node, ast.Name) and node.id not in shadowed and node not in named:
                name = scope.names.get(node.id)
                yield name
                if node in called:
                    yield from (f"{owner}.__init__" for owner in self.lineages.get(name, ()))
            elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Load):
                yield from self._members(node, node in called, function, scope)

    def _members(self, node, is_called, function, scope):
        receiver = ast.unparse(node.value)
        if receiver in sys.stdlib_module_names and receiver in scope.names:
            return []
        if scope.names.get(receiver) in self.modules | self.bases.keys():
            return [f"{scope.names[receiver]}.{node.attr}"]
        if receiver == "super()":
            return [f"{owner}.{node.attr}" for owner in self.lineages[scope.owner] - {scope.owner}]
        if kind := self._class_of(node.value, function, scope):
            heirs = {heir for heir, lineage in self.lineages.items() if kind in lineage}
            return [f"{owner}.{node.attr}" for owner in heirs | self.lineages.get(kind, set())]
        return self.methods[_folder(scope.module), node.attr] if is_called else []


def reachable(edges, start):
    """The nodes that can be reached by at least one edge."""
    found, pending = set(), [start]
    while pending:
        fresh = edges.get(pending.pop(), set()) - found
        found |= fresh
        pending += fresh
    return found


def _body(parent):
    """The nodes of a syntax tree, without those inside the functions and classes that it defines."""
    pending = list(parent.body)
    while pending:
        yield (node := pending.pop())
        if not isinstance(node, (*FUNCTIONS, ast.ClassDef)):
            pending += ast.iter_child_nodes(node)


def _pairs(assignment):
    for target in assignment.targets:
        if isinstance(target, ast.Tuple) and len(target.elts) == len(getattr(assignment.value, "elts", ())):
            yield from zip(target.elts, assignment.value.elts, strict=True)
        else:
            yield target, assignment.value


def _named_class(annotation, scope):
    name = ast.unparse(annotation).removesuffix(" | None").partition("[")[0] if annotation else ""
    return name if name in ("list", "dict", "set") else scope.names.get(name)


def _sole(kinds):
    return next(iter(kinds)) if len(kinds) == 1 else None


def _names_in(node):
    return {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}


def _folder(module):
    return module.rpartition(".")[0]
