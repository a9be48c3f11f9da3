"""The names that the solver needs from `typing`, without the time that importing it would add to every run."""

__all__ = ["TYPE_CHECKING", "Any", "NamedTuple", "Protocol", "cast"]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, NamedTuple, Protocol, cast
else:
    from collections import namedtuple

    Any = Protocol = object

    def cast(_: object, value: object) -> object:
        return value

    class _Fields(type):
        """Turns a class statement into a named tuple with its annotated fields, its defaults and its methods."""

        def __new__(cls, name: str, bases: tuple[type, ...], body: dict[str, object]) -> type:
            if not bases:
                return super().__new__(cls, name, bases, body)
            fields = list(body["__annotations__"])
            defaults = [body.pop(field) for field in fields if field in body]
            made = namedtuple(name, fields, defaults=defaults)
            for key, value in body.items():
                setattr(made, key, value)
            return made

    class NamedTuple(metaclass=_Fields):
        pass
