"""The app's addresses. Each hands its work to what the commands call."""

import io
import zipfile
from pathlib import Path
from typing import Any

from flask import Blueprint, Flask, abort, current_app, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue as Reply
from jinja2 import ChoiceLoader, PackageLoader
from werkzeug import Response
from werkzeug.exceptions import HTTPException
from werkzeug.security import safe_join

from treemass.app.desk import Desk, OpenSheet
from treemass.app.drafts import DATASETS, Draft, project_datasets
from treemass.app.menus import with_menus
from treemass.app.server import MAX_UPLOAD_MB, TOO_LARGE
from treemass.core.doubts import Choice
from treemass.core.vocabulary import INPUT_COLUMNS
from treemass.errors import InputError
from treemass.locations import resources_dir
from treemass.pipeline.workflow.config import current_results_dir
from treemass.pipeline.workflow.fingerprints import files_under
from treemass.report.pages.render import template_environment
from treemass.report.reading import read_json
from treemass.report.wording import printable
from treemass.tables.spec import DatasetSpec

pages = Blueprint("pages", __name__)
_templates = template_environment().overlay(
    loader=ChoiceLoader([PackageLoader("treemass.app"), PackageLoader("treemass.report")])
)
_HEADERS = {
    "Referrer-Policy": "same-origin",  # the address holds the token
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "SAMEORIGIN",
    "Cache-Control": "no-store",
}


def create_app(desk: Desk) -> Flask:
    """Return the app, for the project in the current folder."""
    app = Flask(__name__, static_folder=None)
    app.extensions["desk"] = desk
    app.register_blueprint(pages)
    return app


def _desk() -> Desk:
    desk: Desk = current_app.extensions["desk"]
    return desk


def _sheet(key: str) -> OpenSheet:
    return _desk().sheets.get(key) or abort(404, "That sheet is no longer open.")


def _render(template: str, **content: Any) -> str:
    shared = {"url_for": url_for, "max_upload_mb": MAX_UPLOAD_MB, "too_large": TOO_LARGE}
    return printable(_templates.get_template(template).render(root=None, **shared, **content))


def _go(page: str, **values: Any) -> Response:
    return redirect(url_for(f".{page}", **values), 303)


@pages.after_app_request
def _with_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response


@pages.app_errorhandler(InputError)
@pages.app_errorhandler(OSError)
@pages.app_errorhandler(HTTPException)
def _refuse(error: Exception) -> Reply:
    is_http = isinstance(error, HTTPException)
    message = getattr(error, "description", None) if is_http else str(error)
    key = (request.view_args or {}).get("key")
    page = _render("stopped.html", message=message, key=key if key in _desk().sheets else None)
    return page, getattr(error, "code", 500) if is_http else 400


@pages.get("/")
def start() -> Reply:
    site = current_results_dir() / "report"
    datasets = project_datasets()
    reports = {name for name in datasets if (site / "datasets" / name / "index.html").is_file()}
    return _render(
        "start.html",
        project=Path.cwd().name,
        datasets={
            n: spec if isinstance(spec, DatasetSpec) else None for n, spec in datasets.items()
        },
        reports=reports,
        has_site=(site / "index.html").is_file(),
        sheets=_desk().sheets,
    )


@pages.get("/field_sheet.csv")
def blank_sheet() -> Reply:
    return send_file(resources_dir() / "field_sheet.csv", as_attachment=True)


@pages.post("/upload")
def upload() -> Reply:
    file = request.files["sheet"]
    if not file.filename:
        raise InputError("Choose a file first.")
    key = _desk().open(lambda scratch: Draft.of_upload(file.stream, file.filename or "", scratch))
    if (inventory := request.form.get("calibrates")) in _desk().sheets:
        draft = _sheet(key).draft
        draft.calibrates, draft.about["kind"] = inventory, "harvest"
        draft.answered([])
    return _go("sheet", key=key)


@pages.post("/example")
def example() -> Reply:
    source = resources_dir() / "datasets" / "example_inventory"
    return _go("sheet", key=_desk().open(lambda at: Draft.of_dataset(source, "my_example", at)))


@pages.post("/open")
def reopen() -> Reply:
    if (name := request.form["name"]) not in project_datasets():
        abort(404, "The project has no such data set.")
    return _go("sheet", key=_desk().open(lambda at: Draft.of_dataset(DATASETS / name, name, at)))


@pages.get("/sheets/<key>")
def sheet(key: str) -> Reply:
    opened = _sheet(key)
    harvests = [
        n for n, spec in project_datasets().items() if getattr(spec, "kind", "") == "harvest"
    ]
    return _render(
        "sheet.html",
        key=key,
        opened=opened,
        draft=opened.draft,
        view=opened.view,
        vocabulary=INPUT_COLUMNS,
        harvests=harvests,
    )


@pages.post("/sheets/<key>")
def answer(key: str) -> Reply:
    """Take every answer on the page, and then run if that was asked for and nothing is open."""
    opened, form = _sheet(key), request.form
    if form.get("version", type=int) != opened.version:
        raise InputError("That page was out of date, so nothing was changed.")
    draft, view = opened.draft, opened.view
    choices = [each for at, each in enumerate(draft.choices) if str(at) != form.get("undo")]
    choices = with_menus(choices, view.columns, form)
    for at, question in enumerate(view.questions):
        chosen = form.get(f"question-{at}")
        choices += [each for n, each in enumerate(question.choices) if str(n) == chosen]
    choices = _with_settings(choices, draft.spec, view.sheet, form)
    name = form.get("name") or draft.name
    if choices != draft.choices or name != draft.name:
        opened.forget()
        draft.answered(choices).rename(name)
    if "run" in form and opened.view.counts:
        opened.start()
        return _go("results", key=key)
    return _go("sheet", key=key)


def _with_settings(
    choices: list[Choice], spec: DatasetSpec, worksheet: str | None, form: Any
) -> list[Choice]:
    """Return the answers with those of the page's own fields, where they say something new."""
    if form.get("worksheet", worksheet) != worksheet:  # the earlier answers were of another table
        return [Choice(f"The worksheet is `{form['worksheet']}`", {"sheet": form["worksheet"]})]
    offered = []
    if form.get("kind", spec.kind) != spec.kind:
        offered.append(Choice(f"The kind of sheet is `{form['kind']}`", {"kind": form["kind"]}))
    if area_ha := form.get("plot_area_ha", type=float):
        offered.append(
            Choice(f"Each plot is {area_ha:g} ha", {"estimate": {"plot_area_ha": area_ha}})
        )
    if harvest := form.get("calibrate"):
        offered.append(_calibration(harvest))
    if "by_species" in form:
        offered.append(Choice("Each species gets an equation", {"fit": {"by": ["species"]}}))
    if "skip_bad_rows" in form:
        offered.append(Choice("Go on without the cells at fault", {"skip_bad_rows": True}))
    return [*choices, *offered]


def _calibration(harvest: str) -> Choice:
    if harvest not in project_datasets():
        abort(404, "The project has no such harvest.")
    return Choice(
        f"The trees of `{harvest}` were felled here", {"estimate": {"calibrate": harvest}}
    )


@pages.get("/sheets/<key>/results")
def results(key: str) -> Reply:
    opened = _sheet(key)
    if (run := opened.run) is None:
        return _go("sheet", key=key)
    if run.is_alive():
        return _render("running.html", draft=opened.draft, run=run)
    if run.error:
        opened.view.refuse(run.error)
        return _go("sheet", key=key)
    return _render(
        "results.html",
        key=key,
        opened=opened,
        draft=opened.draft,
        about=read_json(run.folder / "summary.json"),
        has_workbook=(run.folder / "report.xlsx").is_file(),
        replaced=request.args.get("replaced"),
    )


def _results_folder(key: str) -> Path:
    run = _sheet(key).run
    return run.folder if run and not run.is_alive() and not run.error else abort(404)


def _send_within(folder: Path, name: str) -> Response:
    """Send a file of `folder`, and nothing that a name or a link there leads out to."""
    path = Path(safe_join(str(folder.resolve()), name) or abort(404)).resolve()
    if not (path.is_relative_to(folder.resolve()) and path.is_file()):
        abort(404)
    return send_file(path)


@pages.get("/sheets/<key>/results/<path:name>")
def result_file(key: str, name: str) -> Reply:
    return _send_within(_results_folder(key), name)


@pages.get("/report/<path:name>")
def project_report(name: str) -> Reply:
    return _send_within(current_results_dir() / "report", name)


@pages.get("/sheets/<key>/<any(everything, figures):part>.zip")
def archive(key: str, part: str) -> Reply:
    folder, draft, content = _results_folder(key), _sheet(key).draft, io.BytesIO()
    folders = {"results": folder, draft.name: draft.folder}
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as packed:
        for prefix, root in ({part: folder / part} if part == "figures" else folders).items():
            for path in files_under(root):
                packed.write(path, Path(prefix) / path.relative_to(root))
    content.seek(0)
    return send_file(content, as_attachment=True, download_name=f"{draft.name}_{part}.zip")


@pages.post("/sheets/<key>/keep")
def keep(key: str) -> Reply:
    opened = _sheet(key)
    draft, replace = opened.draft, "replace" in request.form
    _results_folder(key)  # only what has run is kept
    if (DATASETS / draft.name).exists() and not replace:
        return _render("replace.html", key=key, draft=draft)
    replaced = draft.save(replace)
    opened.is_saved = True
    if draft.calibrates:
        inventory = _sheet(draft.calibrates)
        inventory.forget()
        inventory.draft.answered([*inventory.draft.choices, _calibration(draft.name)])
        return _go("sheet", key=draft.calibrates)
    return _go("results", key=key, replaced=replaced and replaced.as_posix())
