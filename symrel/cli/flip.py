"""``symrel flip``."""

from typing import Annotated, Any

from typer import Option

from symrel.cli.files import Plot, save_plot
from symrel.cli.measures import Seed
from symrel.cli.options import EventOptions, Input, whole_option
from symrel.cli.results import Output
from symrel.cli.terminal import note, number, ratio, table
from symrel.cli.workers import Workers


def flip(
    given: Input,
    event: EventOptions,
    output: Output,
    workers: Workers,
    flips: Annotated[
        int | None,
        whole_option("--flips", "N", "The most states to flip. [default: 25, or all if fewer]"),
    ] = None,
    trials: Annotated[int, whole_option("--trials", "N", "How many trials to average.")] = 10_000,
    mode: Annotated[
        str, Option(metavar="NAME", help="What to invert in a picked state: verdicts or links.")
    ] = "verdicts",
    seed: Seed = 0,
    plot: Plot = None,
) -> None:
    """Flip states at random, and give the sampled and the exact mean reliability.

    Example: symrel flip complete:5 --p 0.9 --plot flips.png
    """
    from symrel.checks.flip import flip_experiment
    from symrel.figures.flips import plot_flips

    with workers.executor() as executor:
        found = flip_experiment(
            given.model,
            flips=flips,
            trials=trials,
            mode=mode,
            seed=seed,
            executor=executor,
            **event.arguments,
        )
    note(*found.notes)
    columns = {
        "flips": list(range(len(found.exact_mean))),
        "sampled_mean": found.sampled_mean,
        "standard_error": found.standard_error,
        "exact_mean": [float(x) for x in found.exact_mean],
    }
    result: str | dict[str, Any]
    if output.as_json:
        settings = {"mode": mode, "trials": trials, "seed": seed}
        exact = {"exact": list(map(ratio, found.exact_mean))}
        result = settings | columns | exact
    else:
        heads = [name.replace("_", " ") for name in columns]
        rows = [
            (
                k,
                number(sampled),
                f"{found.standard_error[k]:.3g}",
                number(float(found.exact_mean[k])),
            )
            for k, sampled in enumerate(found.sampled_mean)
        ]
        caption = f"Mean {found.quantity} with {mode} flipped, over {trials:,} trials"
        result = f"{found.title}\n{caption}\n{table([heads, *rows])}"
    with output.emitting(result):
        save_plot(lambda: plot_flips(found), plot)
