"""Times one training step of the network's frame stack in numpy and in PyTorch, on one core.

usage: OPENBLAS_NUM_THREADS=1 python benchmarks/training_library.py      (PyTorch must be installed by hand)
"""

import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import numpy as np

from voicebuild.model.backpropagation import Adam, new_stack, run_traced
from voicebuild.storage.convolutions import TAPS, dilation

FRAMES, WIDTH, BLOCKS, OUTPUTS = 550, 96, 4, 76  # one sentence
STEPS = 100


def milliseconds(step: Callable[[], None]) -> float:
    step()
    started = time.process_time()
    for _ in range(STEPS):
        step()
    return 1000 * (time.process_time() - started) / STEPS


def main() -> None:
    random = np.random.default_rng(0)
    inputs, wanted = (random.standard_normal((FRAMES, width), np.float32) for width in (WIDTH, OUTPUTS))
    stack = new_stack(WIDTH, WIDTH, BLOCKS, OUTPUTS, random)
    optimiser = Adam(stack, 0.1)

    def in_numpy() -> None:
        outputs, backward = run_traced(stack, inputs, None, 0, random)
        optimiser.step(backward(outputs - wanted)[0], 1e-3)

    torch = import_module("torch")
    torch.set_num_threads(1)
    blocks = [
        torch.nn.Conv1d(WIDTH, WIDTH, TAPS, padding="same", dilation=dilation(n)) for n in range(BLOCKS)
    ]
    entry, exit = torch.nn.Conv1d(WIDTH, WIDTH, 1), torch.nn.Conv1d(WIDTH, OUTPUTS, 1)
    theirs = torch.optim.AdamW(torch.nn.ModuleList([entry, *blocks, exit]).parameters(), fused=True)

    def in_pytorch() -> None:
        hidden = entry(torch.from_numpy(inputs).T)
        for block in blocks:
            hidden = hidden + block(hidden).relu()
        theirs.zero_grad()
        ((exit(hidden).T - torch.from_numpy(wanted)) ** 2).sum().backward()
        theirs.step()

    files = Path(str(torch.__file__)).parent.rglob("*")
    megabytes = sum(path.stat().st_size for path in files if path.is_file()) / 1e6
    print(
        f"numpy {milliseconds(in_numpy):.1f} ms; torch {milliseconds(in_pytorch):.1f} ms, {megabytes:.0f} MB"
    )


if __name__ == "__main__":
    main()
