"""What the explorer offers while it has no table: an upload, and the examples."""

from collections.abc import Callable
from functools import partial

import ipywidgets as widgets

from ipypursuit import datasets
from ipypursuit.data.files.reader import Upload
from ipypursuit.panels.common import layout
from ipypursuit.views import text
from ipypursuit.views.controls import Uploader


def start_page(open_source: Callable[..., None], discovers: bool) -> widgets.VBox:
    switch = layout.switch("Prepare it, and look for what is in it", "As ip.discover does")
    switch.value = discovers

    def open_example(name: str) -> None:
        table = getattr(datasets, name)()
        open_source(table, switch.value, None if switch.value else table.columns[0])

    uploader, heading = Uploader(), text.Text()
    uploader.on_msg(
        lambda _, file, buffers: open_source(Upload(file["name"], bytes(buffers[0])), switch.value)
    )
    heading.show(text.heading("Open a table of your own, or an example"))
    names = [name for name in datasets.__all__ if name.startswith("load_")]
    examples = [
        layout.action(name[5:].replace("_", " "), partial(open_example, name)) for name in names
    ]
    return layout.column(heading, uploader, layout.controls(*examples), switch)
