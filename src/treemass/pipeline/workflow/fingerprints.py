"""What each job depends on, as hashes, so that a change reruns the right jobs.

Timestamps alone would miss a file that is replaced by an older one, and an upgraded library.
"""

import hashlib
import re
from collections.abc import Iterable
from functools import cache
from importlib.metadata import requires, version
from pathlib import Path

from treemass.locations import PACKAGE_DIR, resource_dirs, resources_dir, shipped_dir

_LARGEST_HASHED_BYTES = 8_000_000
# Parsing every module with `ast` would add a second to a run that has nothing to do.
_IMPORT = re.compile(r"(?:from|import) (treemass[\w.]*)(?: import (\([^)]*\)|.*))?")


def files_under(*folders: Path) -> list[Path]:
    """Return the files at any depth, in a fixed order, without hidden ones or bytecode."""
    return [
        path
        for folder in folders
        for path in sorted(folder.rglob("[!.]*"))
        if path.parent.name != "__pycache__" and path.is_file()
    ]


def of_files(paths: Iterable[Path]) -> str:
    """Hash files by content. One too large to read at every start goes by size and timestamp."""
    digest = hashlib.sha256()
    for path in paths:
        digest.update(f"\0{path.name}\0".encode(errors="replace"))
        try:
            status = path.stat()
            is_small = path.is_file() and status.st_size <= _LARGEST_HASHED_BYTES
            stamp = f"{status.st_size} {status.st_mtime_ns}".encode()
            digest.update(path.read_bytes() if is_small else stamp)
        except OSError:
            digest.update(b"unreadable")
    return digest.hexdigest()


def packages() -> list[str]:
    """Return the names of the packages directly under `treemass`."""
    return sorted(path.parent.name for path in PACKAGE_DIR.glob("*/__init__.py"))


@cache
def of_package(name: str) -> str:
    """Hash a package with its templates, and the top-level modules that all packages share."""
    return of_files([*sorted(PACKAGE_DIR.glob("*.py")), *files_under(PACKAGE_DIR / name)])


def code_files() -> dict[str, Path]:
    """Return every file of the library and of the workflow, by a name that is the same anywhere."""
    library = [
        *sorted(PACKAGE_DIR.glob("*.py")),
        *files_under(*map(PACKAGE_DIR.joinpath, packages())),
    ]
    return {
        path.relative_to(root).as_posix(): path
        for root, paths in (
            (PACKAGE_DIR.parent, library),
            (
                shipped_dir(),
                [shipped_dir() / "Snakefile", *files_under(shipped_dir() / "workflow")],
            ),
        )
        for path in paths
    }


@cache
def library_versions() -> dict[str, str]:
    """Return the installed version of each library that treemass requires."""
    required = (line for line in requires("treemass") or () if ";" not in line)
    return {name: version(name) for name in (re.split(r"[^\w.-]", line)[0] for line in required)}


def of_job(rule: str) -> str:
    """Hash a rule's script, the packages that it may import, and the libraries' versions."""
    script = shipped_dir() / "workflow" / "scripts" / f"{rule}.py"
    parts = [of_files([script]), *map(of_package, packages_used_by(script))]
    return hashlib.sha256(" ".join([*parts, *library_versions().values()]).encode()).hexdigest()


def packages_used_by(script: Path) -> list[str]:
    """Follow a script's imports, those inside functions too, and return the packages reached."""
    reached: set[str] = set()
    waiting = [script]
    while waiting:
        new = _imported_by(waiting.pop()) - reached
        reached |= new
        waiting += (_modules()[name] for name in new)
    return sorted({name.split(".")[1] for name in reached}.intersection(packages()))


@cache
def _imported_by(source: Path) -> set[str]:
    """Return the modules of ours that a file imports, and the packages that hold them."""
    text = source.read_text(encoding="utf-8")
    # A module that is imported by a computed name may be any that starts the same way.
    starts = tuple(re.findall(r'import_module\(f"([\w.]+)', text))
    found = {name for name in _modules() if name.startswith(starts)} if starts else set()
    for module, names in _IMPORT.findall(text):
        found |= {module, *(f"{module}.{name}" for name in re.findall(r"\w+", names))}
    found |= {name[: dot.start()] for name in found for dot in re.finditer(r"\.", name)}
    return found & _modules().keys()


@cache
def _modules() -> dict[str, Path]:
    """Return each module's file by its dotted name. `treemass` itself imports nothing eagerly."""
    names = {path: path.relative_to(PACKAGE_DIR).as_posix() for path in PACKAGE_DIR.rglob("*.py")}
    return {
        "treemass." + re.sub(r"(/__init__)?\.py$", "", name).replace("/", "."): path
        for path, name in names.items()
    }


@cache
def of_plant_names() -> str:
    return of_files(files_under(resources_dir() / "taxa"))


def catalogue_sources() -> list[Path]:
    """Return the files from which every stage reads published equations and plant names."""
    shared = resources_dir() / "taxa", resources_dir() / "generic"
    return files_under(*resource_dirs("papers", "paper.yaml").values(), *shared)
