"""Usage: wheel_metadata.py DIST_INFO

Makes an unpacked wheel say what auditwheel and the compiler have put into it, and under which
licences. It refuses a library whose licence is not in the table.
"""
import importlib.metadata
import json
import re
import shutil
import sys
from pathlib import Path

# Debian's packages, less "lib" and what follows their names, by the licence of their libraries.
LICENCES = {
    "Apache-2.0": "armadillo ssl tbb",
    "BSD-2-Clause": "aec matio sz",
    "BSD-3-Clause": "cli flac hdf lapacke ogg openblas opus vorbis vorbisenc",
    "BSL-1.0": "boost",
    "GPL-2.0-or-later": "fftw",
    "GPL-3.0-or-later WITH GCC-exception-3.1": "gfortran gomp",
    "IJG AND Zlib": "turbojpeg",
    "LGPL-2.0-or-later": "mp3lame quadmath",
    "LGPL-2.1-only": "mpg",
    "LGPL-2.1-or-later": "csv exif sndfile soxr",
    "libpng-2.0": "png",
    "MIT": "fmt nlohmann utf8proc",
}
# Headers and static libraries, which auditwheel does not see.
COMPILED_IN = ["libarmadillo-dev", "libboost-math-dev", "libcli11-dev", "libhdf5-dev",
               "liblapacke-dev", "libmatio-dev", "nlohmann-json3-dev"]


def licence_of(package: str) -> str:
    for licence, names in LICENCES.items():
        if re.match(rf"(lib)?({names.replace(' ', '|')})[\d-]", package):
            return licence
    sys.exit(f"The wheel holds {package}; add its licence to {__file__}, or leave it out.")


def main(info: Path) -> None:
    parts = json.loads((info / "sboms/auditwheel.cdx.json").read_text())["components"]
    packages = COMPILED_IN + [part["name"].partition(":")[0] for part in parts
                              if part["purl"].startswith("pkg:deb/")]
    expression = " AND ".join(sorted({licence_of(package) for package in packages}))

    texts = info / "licenses"
    for package in packages:
        shutil.copy(f"/usr/share/doc/{package}/copyright", texts / package)
    shutil.copytree("/usr/share/common-licenses", texts / "common-licenses")  # They cite these.
    nanobind = importlib.metadata.distribution("nanobind").read_text("licenses/LICENSE")
    (texts / "nanobind").write_text(nanobind or sys.exit("nanobind has no licence file"))

    files = sorted(file.relative_to(texts) for file in texts.rglob("*") if file.is_file())
    fields = [f"License-Expression: {expression}", *(f"License-File: {file}" for file in files),
              "Requires-Dist: nanobind-backend>=1.0"]  # See python/CMakeLists.txt.
    metadata = info / "METADATA"
    metadata.write_text(re.sub(r"(?m)(^License-.*\n)+", "\n".join(fields) + "\n",
                               metadata.read_text("utf-8"), count=1), "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
