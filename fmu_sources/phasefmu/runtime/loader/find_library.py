"""Run by the loader, to have a Python name its own shared library. Any Python 3 must be able to parse this."""

import os
import sys
import sysconfig


def answer() -> str:
    """'+' and the library's path, or '-' and why there is none."""
    if sys.hexversion < 0x030B0000:
        return "-is version " + sys.version.split()[0] + ", but must be 3.11 or later"
    if sys.platform == "win32":
        names = ["python" + sysconfig.get_config_var("py_version_nodot") + ".dll"]
        folders = [sys.base_prefix]
    else:
        stem = "libpython" + sysconfig.get_config_var("LDVERSION") + ".so"
        names = [stem + ".1.0", stem]
        folders = [sysconfig.get_config_var("LIBDIR") or "", os.path.join(sys.base_prefix, "lib")]
    for path in (os.path.join(folder, name) for folder in folders for name in names):
        if os.path.isfile(path):
            return "+" + path
    return "-has no shared library: " + names[0] + " is not in " + " or ".join(folders)


if __name__ == "__main__":
    # The zero bytes set the answer apart from whatever else the Python prints as it starts.
    sys.stdout.buffer.write(b"\0" + os.fsencode(answer()) + b"\0")
