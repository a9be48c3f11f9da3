"""What the solver needs of `typing` and `enum`, without the time that importing them would add to every run."""

__all__ = ["TYPE_CHECKING", "Any", "Enum", "NamedTuple", "Protocol", "cast"]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from enum import Enum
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

    class Enum:
        """Each name in capitals becomes an instance, which can only be told from the others and shown."""

        def __init_subclass__(cls) -> None:
            for name in filter(str.isupper, list(vars(cls))):
                setattr(cls, name, cls(name))

        def __init__(self, name: str) -> None:
            self.name = name

        def __repr__(self) -> str:
            return f"{type(self).__name__}.{self.name}"
