"""A run of a draft, in the background so that its page can show progress."""

import logging
import threading
from dataclasses import replace
from pathlib import Path

from treemass.app.drafts import Draft
from treemass.errors import InputError
from treemass.pipeline.entries.estimate import run_estimate
from treemass.pipeline.entries.fit import run_fit
from treemass.pipeline.stages.fit import write_fit
from treemass.pipeline.stages.report import write_standalone_report

_ONE_AT_A_TIME = threading.Lock()  # matplotlib's settings are the whole process's


class _StoppedError(Exception):
    pass


class Run(threading.Thread):
    """Writes to `folder` what `treemass estimate` or `treemass fit` would."""

    def __init__(self, draft: Draft, folder: Path) -> None:
        super().__init__()
        self.folder, self.step, self.share = folder, "Waiting", 0.0
        self.error: InputError | None = None
        self._request = replace(draft.request(), progress=self._note)
        self._is_harvest, self._must_stop = draft.spec.kind == "harvest", False

    def run(self) -> None:
        try:
            with _ONE_AT_A_TIME:
                if self._is_harvest:
                    write_fit(run_fit(self._request), self.folder)
                else:
                    run_estimate(self._request, self.folder)
                self._note("Drawing the report", None)
                write_standalone_report(self.folder, "app")
        except InputError as error:
            self.error = error
        except _StoppedError:
            self.error = InputError("The run was stopped.")
        except Exception as error:
            logging.getLogger(__name__).exception("The run failed.")
            self.error = InputError(f"treemass failed, through no fault of your sheet: {error}")

    def stop(self) -> None:
        """End the run at its next step, and wait until it has."""
        self._must_stop = True
        self.join()

    def _note(self, step: str, share: float | None) -> None:
        if self._must_stop:
            raise _StoppedError
        self.step, self.share = step, share or 0.0
