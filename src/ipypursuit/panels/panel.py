"""What every tab does: compute in the background, report, share a toolbar, and close."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, ClassVar

import ipywidgets as widgets

from ipypursuit.data.dataset import as_dataset
from ipypursuit.panels import toolbar
from ipypursuit.panels.code import panel_code
from ipypursuit.panels.jobs import Job, Worker, was_stopped
from ipypursuit.panels.layout import close_all
from ipypursuit.runtime.progress import Monitor, stop_requested
from ipypursuit.views.base import reject_unknown
from ipypursuit.views.controls import Status, Toolbar
from ipypursuit.views.sharing import Shareable

# These carry a sentence for the user. Any other error is shown with its type.
_EXPLAINED = (ValueError, MemoryError, OSError)


def explain(error: Exception) -> str:
    return str(error) if isinstance(error, _EXPLAINED) else f"{type(error).__name__}: {error}"


class Panel(Shareable, widgets.VBox):
    """The base of the tabs. Subclasses lay out `_build` and start their work in `_refresh`."""

    _hint: ClassVar[str]
    _settings: ClassVar[tuple[str, ...]]  # the traits that `code()` writes out

    def __init__(self, data: Any, **traits: Any) -> None:
        reject_unknown(type(self), traits)
        self.data = as_dataset(data)
        self._lock = threading.Condition(threading.RLock())
        self._worker = Worker(self._lock)
        self._workers = [self._worker]
        self._watched: list[tuple[Callable[[Any], None], str]] = []
        self._activities: dict[Worker, str] = {}
        self._model: Any = None
        self._owner: Shareable = self  # what is displayed: the panel, or an explorer around it
        super().__init__(**traits)
        self.add_class("ipp-panel")
        self._status = Status(hint=self._hint)
        self._status.on_msg(lambda *_: self.stop())
        self._toolbar = Toolbar(self.data, notices=self.data.notices)
        self._toolbar.on_msg(self._on_toolbar)
        top, body = self._build()
        self.children = [*top, self._status, *body, self._toolbar]
        self._watch_data(self._picture_changed, "selection", "color")
        self.observe(self._picture_changed, list(self._settings))
        self._refresh()

    def _build(self) -> tuple[Sequence[Any], Sequence[Any]]:
        """The widgets above the status line, and those below it."""
        raise NotImplementedError

    def _refresh(self, _: Any = None) -> None:
        raise NotImplementedError

    @property
    def model(self) -> Any:
        """The fitted model for the controls as they now stand. Waits for it if need be."""
        job = self._worker.wait()
        if job is not None and was_stopped(job):
            self._refresh()
            job = self._worker.wait()
        if job is not None and job.error is not None:
            raise job.error
        return self._model

    def code(self) -> str:
        """Python that rebuilds this view."""
        return panel_code(self, {name: getattr(self, name) for name in self._settings})

    def stop(self) -> None:
        """Stop the work in progress, as the Stop button does."""
        for worker in self._workers:
            worker.stop()

    def close(self) -> None:
        """Free the panel's widgets, threads and results."""
        if getattr(self, "comm", None) is not None:
            for worker in self._workers:
                worker.cancel()
            for listener, name in self._watched:
                self.data.unobserve(listener, name)
            self._drop_stand_in_timer()
            close_all([*self.children, self.layout])
        super().close()

    def _picture_changed(self, _: Any = None) -> None:
        self._owner._renew_stand_in()

    def _parts(self) -> dict[str, Any]:
        for worker in self._workers:
            if worker is self._worker or self._activities.get(worker):
                worker.wait()
        return {"": self}

    def _watch_data(self, listener: Callable[[Any], None], *names: str) -> None:
        for name in names:
            self.data.observe(listener, name)
            self._watched.append((listener, name))

    def _side_worker(self) -> Worker:
        """A worker for extras, which neither wait for the main fit nor stop it."""
        self._workers.append(Worker(self._lock))
        return self._workers[-1]

    def _start(
        self,
        activity: str,
        compute: Callable[[], Any],
        show: Callable[[Any], None],
        worker: Worker | None = None,
    ) -> None:
        """Compute in the background, then show the result unless a newer request has come."""
        status, last_report, chosen = self._status, time.monotonic(), worker or self._worker

        def report(fraction: float) -> None:
            nonlocal last_report
            if activity and time.monotonic() - last_report > 0.15 and not monitor.stopping:
                last_report, status.progress = time.monotonic(), fraction

        def deliver(job: Job) -> None:
            self._activities.pop(chosen, None)
            self._show_activity()
            if was_stopped(job):
                status.say("Stopped. The picture is from before the last change.")
            elif job.error is not None:
                status.say(explain(job.error), is_problem=True)
            else:
                with self._reporting(reraise=True):
                    show(job.result)
                self._picture_changed()

        monitor = Monitor(report)
        with self._lock:
            if self.comm is None:
                return
            self._activities[chosen] = activity
            self._show_activity()
            chosen.submit(Job(compute, deliver, monitor))

    def _show_activity(self) -> None:
        activity = next(filter(None, map(self._activities.get, self._workers)), "")
        if activity != self._status.activity:
            self._status.progress, self._status.activity = 0, activity

    def _cancel(self, worker: Worker) -> None:
        with self._lock:
            worker.cancel()
            self._activities.pop(worker, None)
            self._show_activity()

    def _show_early(self, show: Callable[[], None]) -> None:
        """From inside a job, show a partial result, unless the job has been overtaken."""
        with self._lock:
            if not stop_requested():
                show()

    def _show_now(self, result: Any, show: Callable[[Any], None]) -> None:
        """Show a result that needs no computing, in place of any that is on its way."""
        with self._lock:
            self._cancel(self._worker)
            show(result)
        self._picture_changed()

    @contextmanager
    def _reporting(self, reraise: bool = False) -> Iterator[None]:
        """Turn an error into a sentence in the panel, where a click has no cell to raise in."""
        try:
            yield
        except Exception as error:
            self._status.say(explain(error), is_problem=True)
            if reraise:
                raise

    def _download(self, name: str, content: bytes) -> None:
        self._toolbar.send({"download": name}, [content])

    def _on_toolbar(self, _: Any, request: dict[str, Any], buffers: list[Any]) -> None:
        try:
            toolbar.handle(self, request, buffers)
        except Exception as error:
            self._toolbar.problem = explain(error)
        else:
            self._toolbar.problem = ""

    def __repr__(self) -> str:
        return f"{type(self).__name__} of a {self.data!r}"
