"""Gradients of a stack of convolutions, and the optimiser that follows them."""

from collections.abc import Callable, Sequence

import numpy as np

from ..audio import FloatArray
from ..storage.convolutions import TAPS, Stack, affine, dilation, taps

MOMENTUM, SQUARES_MOMENTUM = 0.9, 0.99
# From the gradient at the outputs to those of the weights, and that at the first layer's result.
Backward = Callable[[FloatArray], tuple[Stack, FloatArray]]


def new_stack(inputs: int, width: int, blocks: int, outputs: int, random: np.random.Generator) -> Stack:
    def matrices(*shape: int) -> FloatArray:
        weights = random.standard_normal(shape, np.float32) * np.float32(0.5 / shape[-2] ** 0.5)
        weights[..., -1, :] = 0
        return weights

    return Stack(
        matrices(inputs + 1, width), matrices(blocks, TAPS * width + 1, width), matrices(width + 1, outputs)
    )


def run_traced(
    stack: Stack, inputs: FloatArray, added: FloatArray | None, dropout: float, random: np.random.Generator
) -> tuple[FloatArray, Backward]:
    """What `stack.run` gives, but for the units dropped."""
    hidden = affine(inputs, stack.entry)
    if added is not None:
        hidden += added
    trace = []
    for number, weights in enumerate(stack.blocks):
        spread = taps(hidden, dilation(number))
        sums = affine(spread, weights)
        slopes = (sums > 0).astype(np.float32)
        if dropout:
            slopes *= kept(sums.shape, dropout, random)
        hidden += sums * slopes
        trace.append((spread, slopes))

    def backward(error: FloatArray) -> tuple[Stack, FloatArray]:
        blocks, exit = np.empty_like(stack.blocks), _gradient(hidden, error)
        error = error @ stack.exit[:-1].T
        for number, (spread, slopes) in reversed(list(enumerate(trace))):
            at_sums, reach = error * slopes, dilation(number)
            blocks[number] = _gradient(spread, at_sums)
            at_taps = (at_sums @ stack.blocks[number, :-1].T).reshape(len(error), TAPS, -1)
            error += at_taps[:, 1]
            error[:-reach] += at_taps[reach:, 0]
            error[reach:] += at_taps[:-reach, 2]
        return Stack(_gradient(inputs, error), blocks, exit), error

    return affine(hidden, stack.exit), backward


def kept(shape: tuple[int, ...], dropout: float, random: np.random.Generator) -> FloatArray:
    """Factors that drop some values and keep the mean."""
    return (random.random(shape, np.float32) >= dropout) * np.float32(1 / (1 - dropout))


def _gradient(inputs: FloatArray, error: FloatArray) -> FloatArray:
    return np.vstack([inputs.T @ error, error.sum(axis=0)])


class Adam:
    """With decoupled weight decay (Loshchilov and Hutter 2019). Changes the weights in place."""

    def __init__(self, weights: Sequence[FloatArray], decay: float) -> None:
        self._weights, self._decay, self._steps = weights, decay, 0
        self._means = [np.zeros_like(array) for array in weights]
        self._squares = [np.zeros_like(array) for array in weights]

    def step(self, gradients: Sequence[FloatArray], rate: float) -> None:
        """Spoils `gradients`."""
        self._steps += 1
        # The running sums are not scaled as they go, which saves two passes over every weight.
        scale = (1 - MOMENTUM) / (1 - MOMENTUM**self._steps)
        scale /= ((1 - SQUARES_MOMENTUM) / (1 - SQUARES_MOMENTUM**self._steps)) ** 0.5
        for weights, mean, square, work in zip(
            self._weights, self._means, self._squares, gradients, strict=True
        ):
            mean *= MOMENTUM
            mean += work
            square *= SQUARES_MOMENTUM
            square += np.square(work, out=work)
            square += 1e-12
            # An unused input's mean would otherwise sink into subnormal numbers, which are slow.
            mean += 1e-20
            np.divide(mean, np.sqrt(square, out=work), out=work)
            work *= rate * scale
            weights *= 1 - rate * self._decay
            weights -= work
