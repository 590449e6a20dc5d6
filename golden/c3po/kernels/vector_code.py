"""Operations that LLVM does not vectorise by itself, written in its own language."""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils

LANES = 16  # complex values in a block


@numba.extending.intrinsic
def shift(_: Any, value: Any, left: Any, right: Any) -> Any:
    """value << left >> right at the width of `value`. LLVM does not narrow a variable shift."""

    def emit(context: Any, code: Any, signature: Any, args: Any) -> Any:
        v = [context.cast(code, a, t, value) for a, t in zip(args, signature.args, strict=True)]
        return code.ashr(code.shl(v[0], v[1]), v[2])

    return value(value, left, right), emit


@numba.extending.intrinsic
def block_sums(_: Any, out: Any, h: Any, stride: Any, b: Any, drop: Any) -> Any:
    """Adds up rounded sums of two products, as vector code, which on x86 is `pmaddwd`:

    out[i] = sum over k of round((h[k stride + 2i] b[k, 2i] + h[... + 1] b[k, 2i + 1]) / 2^drop)
    for i < LANES. `h` is read as flat memory from its start. `b` is (count, 2 LANES), or flat
    with one pair for each k, which then serves every i.
    """

    def emit(context: Any, code: Any, signature: Any, args: Any) -> None:
        lane, index = context.get_value_type(out.dtype), ir.IntType(32)
        sums, both = ir.VectorType(lane, LANES), ir.VectorType(lane, 2 * LANES)
        arrays = [context.make_array(signature.args[i])(context, code, args[i]) for i in (0, 1, 3)]

        def block(array: Any, offset: Any, length: int) -> Any:
            vector = ir.VectorType(array.data.type.pointee, length)
            return code.bitcast(code.gep(array.data, [offset]), vector.as_pointer())

        def pick(vector: Any, places: Any) -> Any:
            return code.shuffle_vector(
                vector, vector, ir.VectorType(index, len(places))(list(places))
            )

        count = context.cast(code, args[4], drop, out.dtype)
        amount = pick(code.insert_element(sums(None), count, index(0)), [0] * LANES)
        half = code.lshr(code.shl(sums([1] * LANES), amount), sums([1] * LANES))
        total = cgutils.alloca_once(code, sums)
        code.store(sums(None), total)
        width, length = 2 * LANES, code.extract_value(arrays[2].shape, 0)
        if b.ndim == 1:
            width, length = 2, code.lshr(length, length.type(1))
        with cgutils.for_range(code, length) as loop:
            h_k = code.load(block(arrays[1], code.mul(loop.index, args[2]), 2 * LANES), align=1)
            b_k = code.load(
                block(arrays[2], code.mul(loop.index, length.type(width)), width), align=1
            )
            b_k = pick(b_k, [i % width for i in range(2 * LANES)])
            products = code.mul(code.sext(h_k, both), code.sext(b_k, both))
            pairs = code.add(*(pick(products, range(i, 2 * LANES, 2)) for i in (0, 1)))
            code.store(code.add(code.load(total), code.ashr(code.add(pairs, half), amount)), total)
        code.store(code.load(total), block(arrays[0], index(0), LANES), align=1)

    return numba.void(out, h, numba.intp, b, drop), emit
