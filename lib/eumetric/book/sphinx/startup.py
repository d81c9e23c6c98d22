"""Run by each kernel of a build before the notebook: log the files and folders that it reads."""


def _log_reading() -> None:
    # Imported in here, because this file runs among the notebook's own names.
    import json
    import os
    import sys
    from importlib.util import source_from_cache

    log = open(os.environ["EUMETRIC_OPENED_LOG"], "a", buffering=1)  # noqa: SIM115
    seen = {os.getcwd()}  # every import lists this folder

    def note(event: str, arguments: tuple) -> None:
        if event not in ("open", "os.listdir", "os.scandir") or isinstance(arguments[0], int):
            return
        if event == "open" and arguments[2] & os.O_WRONLY:
            return
        path = os.path.abspath(os.fsdecode(arguments[0] or "."))
        if path.endswith(f".{sys.implementation.cache_tag}.pyc") and "__pycache__" in path:
            path = source_from_cache(path)
        if path not in seen and not path.startswith(("/dev/", "/proc", "/sys/")):
            seen.add(path)
            log.write(json.dumps(path) + "\n")

    # A forked kernel starts with its libraries imported, and their settings read.
    read = [getattr(module, "__file__", None) for module in list(sys.modules.values())]
    if "matplotlib" in sys.modules:
        read.append(sys.modules["matplotlib"].matplotlib_fname())
    for path in filter(None, read):
        note("open", (path, "r", os.O_RDONLY))
    sys.addaudithook(note)


_log_reading()
