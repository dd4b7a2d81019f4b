"""notices.py PROGRAM FOLDER: gathers the copyright notices of all that a wheel bundles.

That is each shared library that the program loads and that auditwheel copies, and each library that
is compiled in. The notices are those of the Debian packages, so this needs Debian or a relative.
"""

import importlib.metadata
import re
import shutil
import subprocess
import sys
from pathlib import Path

COMPILED_IN = "libcli11-dev libeigen3-dev libtomlplusplus-dev libxbyak-dev nlohmann-json3-dev"
# Our own, and those that a manylinux wheel takes from the system.
NOT_BUNDLED = re.compile(r"libocbench_|lib(c|m|dl|rt|pthread|mvec|gcc_s|stdc\+\+|z)\.so")
ROBIN_MAP = "nanobind/ext/robin_map/include/tsl/robin_map.h"


def output_of(*command: str) -> str:
    return subprocess.run(command, check=False, capture_output=True, text=True).stdout


def package_of(file: Path) -> str:
    # dpkg may know a file of /usr/lib by its old path in /lib.
    real = str(file.resolve())
    for path in real, real.removeprefix("/usr"):
        if found := output_of("dpkg-query", "--search", path):
            return found.partition(":")[0]
    sys.exit(f"notices.py: no Debian package holds {real}, so its licence is not known")


def main(program: str, folder: Path) -> None:
    if not shutil.which("dpkg-query"):
        sys.exit("notices.py: this needs dpkg; without it, install pyocbench with `pip install .`")
    loaded = re.findall(r"(\S+) => (/.+) \(", output_of("ldd", program))
    parts = {name: package_of(Path(path)) for name, path in loaded if not NOT_BUNDLED.match(name)}
    parts |= {package: package for package in COMPILED_IN.split()}
    parts["boost"] = package_of(Path("/usr/include/boost/version.hpp"))

    folder.mkdir(parents=True)
    index = ["This wheel bundles the following. Each package's notice is in the file of its name,"]
    index += ["and `apt-get source PACKAGE=VERSION` fetches its source code.", ""]
    for part, package in sorted(parts.items()):
        notice = Path("/usr/share/doc", package, "copyright").read_bytes()
        (folder / f"{package}.txt").write_bytes(notice)
        for name in re.findall(rb"/usr/share/common-licenses/([\w.-]*\w)", notice):
            if (licence := Path("/usr/share/common-licenses", name.decode())).is_file():
                shutil.copyfile(licence, folder / f"{licence.name}.txt")
        version = output_of("dpkg-query", "--show", "--showformat=${Version}\n", package).split()[0]
        index.append(f"{part}: {package} {version}")

    nanobind = importlib.metadata.distribution("nanobind")
    (text,) = (one.read_text() for one in nanobind.files or () if one.name == "LICENSE")
    (folder / "nanobind.txt").write_text(text, encoding="utf-8")
    header = Path(str(nanobind.locate_file(ROBIN_MAP))).read_text(encoding="utf-8")
    (folder / "robin-map.txt").write_text(header[: header.index("*/") + 2], encoding="utf-8")
    index.append(f"nanobind and its robin-map: nanobind {nanobind.version}, from PyPI")
    (folder / "README.txt").write_text("\n".join(index) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
