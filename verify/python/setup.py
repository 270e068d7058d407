"""Builds the C library with the repository's Makefile, and puts it into the package."""

import re
import shutil
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before setuptools 70.1
    from wheel.bdist_wheel import bdist_wheel

# A source distribution carries what the library is built from, in a folder of its own.
HERE = Path(__file__).resolve().parent
ROOT = HERE / "library" if (HERE / "library").is_dir() else HERE.parents[1]
SOURCES = ("Makefile", "LICENSE", ".ci", "data", "include", "src", "verify/python/python.mk")


class SourcesWithLibrary(sdist):  # type: ignore[misc]
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        for name in SOURCES:
            target = Path(base_dir, "library", name)
            target.parent.mkdir(parents=True, exist_ok=True)
            if (ROOT / name).is_dir():
                shutil.copytree(ROOT / name, target)
            else:
                shutil.copy(ROOT / name, target)


class WheelForAnyPython(bdist_wheel):  # type: ignore[misc]
    """ctypes loads the library, so it depends on the platform alone."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


class BuildWithLibrary(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        editable = getattr(self, "editable_mode", False)
        folder = Path(__file__).parent if editable else Path(self.build_lib)
        package = f"PACKAGE={folder.resolve() / 'sbpcert'}"
        subprocess.run(["make", "-C", str(ROOT), "python-library", package], check=True)


class PlatformDistribution(Distribution):  # type: ignore[misc]
    def has_ext_modules(self) -> bool:
        return True


header = (ROOT / "include/sbpcert/base.h").read_text(encoding="utf-8")
setup(
    version=re.findall(r'#define SBP_VERSION "(.*)"', header)[0],
    cmdclass={
        "build_py": BuildWithLibrary,
        "sdist": SourcesWithLibrary,
        "bdist_wheel": WheelForAnyPython,
    },
    distclass=PlatformDistribution,
)
