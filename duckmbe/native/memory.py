"""Raw pointers and structs that Python and kernels share.

A NumPy array costs a kernel seven machine words and a sign test per index. A pointer costs one
word, and a struct lets a whole search state travel as a single argument.
"""

import inspect
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    typeof_impl,
)

if TYPE_CHECKING:
    Ints = Any
    Words = Any
else:
    Ints = types.CPointer(types.int32)
    Words = types.CPointer(types.int64)


class _StructType(types.Type):
    def __init__(self, name: str, fields: dict[str, types.Type]) -> None:
        super().__init__(name)
        self.fields = fields


class _StructClass(type):
    numba_type: _StructType


@typeof_impl.register(_StructClass)
def _type_of_struct_class(struct: _StructClass, _context: Any) -> types.TypeRef:
    return types.TypeRef(struct.numba_type)


class Struct(metaclass=_StructClass):
    """A record of 64-bit fields, declared by annotating a subclass with int, Ints or Words.

    In Python, assigning an array to a pointer field stores its address and keeps it alive.
    In a kernel, `view(Subclass, address)` gives the same record by reference.
    """

    slots: ClassVar[dict[str, int]]
    _fields: ClassVar[dict[str, types.Type]] = {}

    def __init_subclass__(cls) -> None:
        own = inspect.get_annotations(cls).items()
        cls._fields = cls._fields | {name: types.int64 if t is int else t for name, t in own}
        cls.slots = {name: slot for slot, name in enumerate(cls._fields)}
        cls.numba_type = _StructType(f"{cls.__module__}.{cls.__name__}", cls._fields)

    def __init__(self, **values: Any) -> None:
        # The spare words keep two threads' records off one cache line.
        words = np.zeros(len(self.slots) + 16, np.int64)[8:-8]
        self.__dict__.update(words=words, address=words.ctypes.data, arrays={})
        for name, value in values.items():
            setattr(self, name, value)

    def __getattr__(self, name: str) -> Any:
        if name not in self.slots:
            raise AttributeError(name)
        return self.arrays[name] if name in self.arrays else int(self.words[self.slots[name]])

    def __setattr__(self, name: str, value: Any) -> None:
        if isinstance(value, np.ndarray):
            if value.itemsize * 8 != self._fields[name].dtype.bitwidth:
                raise TypeError(f"{name} cannot point at {value.dtype}")
            if not value.flags.c_contiguous:
                raise TypeError(f"{name} needs a contiguous array")
            self.arrays[name] = value
            value = value.ctypes.data
        self.words[self.slots[name]] = value


@register_model(_StructType)
class _StructModel(models.PrimitiveModel):
    def __init__(self, manager: Any, struct: _StructType) -> None:
        super().__init__(manager, struct, ir.IntType(64).as_pointer())


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = _StructType

    def generic_resolve(self, struct: _StructType, name: str) -> types.Type | None:
        return struct.fields.get(name)


def _field_pointer(context: Any, builder: Any, struct: _StructType, value: Any, name: str) -> Any:
    slot = builder.gep(value, [ir.IntType(64)(list(struct.fields).index(name))])
    return builder.bitcast(slot, context.get_value_type(struct.fields[name]).as_pointer())


@lower_getattr_generic(_StructType)
def _get_field(context: Any, builder: Any, struct: _StructType, value: Any, name: str) -> Any:
    return builder.load(_field_pointer(context, builder, struct, value, name))


@lower_setattr_generic(_StructType)
def _set_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    struct, given = signature.args
    value = context.cast(builder, args[1], given, struct.fields[name])
    builder.store(value, _field_pointer(context, builder, struct, args[0], name))


@intrinsic
def view(_typing: Any, struct: Any, _address: Any) -> Any:
    """The struct of the given class that lies at an address."""

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.inttoptr(args[1], ir.IntType(64).as_pointer())

    return struct.instance_type(struct, types.int64), generate


@intrinsic
def shift(_typing: Any, pointer: Any, _count: Any) -> Any:
    """A pointer or struct moved by a number of elements."""
    stride = len(pointer.fields) if isinstance(pointer, _StructType) else 1

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.gep(args[0], [builder.mul(args[1], args[1].type(stride))])

    return pointer(pointer, types.int64), generate


@intrinsic
def shift_bytes(_typing: Any, pointer: Any, _count: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        start = builder.bitcast(args[0], ir.IntType(8).as_pointer())
        return builder.bitcast(builder.gep(start, [args[1]]), args[0].type)

    return pointer(pointer, types.int64), generate


@intrinsic
def aligned(_typing: Any, pointer: Any) -> Any:
    """The first place from this one on where a cache line of 64 bytes begins."""

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        word = ir.IntType(64)
        address = builder.add(builder.ptrtoint(args[0], word), word(63))
        return builder.inttoptr(builder.and_(address, word(-64)), args[0].type)

    return pointer(pointer), generate


def _recast(target: Any) -> Any:
    @intrinsic
    def recast(_typing: Any, source: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            pointer = args[0]
            if isinstance(source, types.Array):
                pointer = context.make_array(source)(context, builder, pointer).data
            return builder.bitcast(pointer, context.get_value_type(target))

        return target(source), generate

    return recast


# The memory of an array or pointer, seen as 32-bit or 64-bit integers.
as_ints = _recast(Ints)
as_words = _recast(Words)
