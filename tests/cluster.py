"""Dask nodes with no web server. With `dashboard_address=None` they still open one, on port 8787."""

from distributed import Scheduler, Worker


class _WithoutPages:
    def start_http_server(self, *_, **__):
        pass


class SchedulerWithoutPages(_WithoutPages, Scheduler):
    pass


class WorkerWithoutPages(_WithoutPages, Worker):
    pass
