"""The Debian package: a PyInstaller folder under /usr/lib, with a desktop entry. Run by build.py."""

import os
import re
import shutil
import sys
import sysconfig
from importlib.metadata import distribution
from pathlib import Path

import bundle
from bundle import HERE, VERSION, run

PLUGINS = (
    *bundle.QT_PICTURE_PLUGINS,
    "platforms/libqxcb.so",
    "platforms/libqwayland.so",
    "platforms/libqoffscreen.so",  # draws the report on the command line
    "platforminputcontexts/libcomposeplatforminputcontextplugin.so",
    "platforminputcontexts/libibusplatforminputcontextplugin.so",
    "platformthemes/libqxdgdesktopportal.so",
    "printsupport/libcupsprintersupport.so",  # on Windows, this is part of Qt's own library
    "wayland-decoration-client/libbradient.so",
    "wayland-shell-integration/libxdg-shell.so",
)
DESKTOP_FILES = {
    HERE / "linux/soilcurve.desktop": "applications/soilcurve.desktop",
    HERE / "linux/soilcurve.xml": "mime/packages/soilcurve.xml",
    bundle.ICON: "icons/hicolor/scalable/apps/soilcurve.svg",
}


def needed(binary: Path) -> list[str]:
    return re.findall(r"NEEDED\s+(\S+)", run("objdump", "-p", binary))


def freeze(stage: Path, parent: Path) -> Path:
    bundle.install(stage / "site", bundle.ROOT)
    os.environ["PYTHONPATH"] = os.pathsep.join(map(str, (stage / "site", HERE)))
    folders = ("--distpath", parent, "--workpath", stage / "pyinstaller")
    run(sys.executable, "-m", "PyInstaller", "--log-level=WARN", *folders, HERE / "linux/soilcurve.spec")
    return parent / "soilcurve"


def prune(internal: Path) -> None:
    qt = internal / "PySide6/Qt"
    modules = bundle.matching(qt.parent, (f"{name}.abi3.so" for name in bundle.QT_MODULES))
    kept = bundle.with_libraries(modules | bundle.matching(qt / "plugins", PLUGINS), qt / "lib", needed)
    bundle.remove(set(bundle.files(qt)) - kept)
    bundle.remove(each for each in bundle.files(internal) if not each.exists())  # links to what has gone
    bundle.remove_empty_folders(internal)
    # A Python built from source carries its debugging data. The wheels' libraries come stripped.
    run("strip", "--strip-debug", *internal.glob("libpython*"), *internal.glob("python3*/lib-dynload/*.so"))


def dependencies(stage: Path, program: Path) -> str:
    """The packages that hold the libraries which the program loads and does not carry."""
    (stage / "debian/control").write_text("")  # the tool insists on one
    binaries = [each for each in bundle.files(program) if ".so" in each.suffixes and not each.is_symlink()]
    options = ("-O", "--ignore-missing-info", "--warnings=0", f"-l{program / '_internal'}")
    found = run("dpkg-shlibdeps", *options, program / "soilcurve", *binaries, cwd=stage)
    return found.strip().removeprefix("shlibs:Depends=") + ", fonts-dejavu-core"


def main(stage: Path, out: Path) -> None:
    os.umask(0o022)
    tree = stage / "debian/soilcurve"
    (tree / "DEBIAN").mkdir(parents=True)
    program = freeze(stage, tree / "usr/lib")
    prune(program / "_internal")
    python_licence = Path(sysconfig.get_path("stdlib"), "LICENSE.txt")
    bundle.write_notices(
        program / "licences", [*bundle.pinned(), distribution("pyinstaller")], python_licence
    )

    for source, name in {**DESKTOP_FILES, bundle.ROOT / "LICENSE": "doc/soilcurve/copyright"}.items():
        (tree / "usr/share" / name).parent.mkdir(parents=True)
        shutil.copyfile(source, tree / "usr/share" / name)
    (tree / "usr/bin").mkdir()
    (tree / "usr/bin/soilcurve").symlink_to("../lib/soilcurve/soilcurve")

    size = bundle.checked_size(tree)
    architecture = run("dpkg", "--print-architecture").strip()
    # Caches of menus, icons and file types are renewed by their own packages' triggers.
    control = {
        "Package": "soilcurve",
        "Version": VERSION,
        "Architecture": architecture,
        "Maintainer": "The soilcurve contributors",
        "Section": "science",
        "Priority": "optional",
        "Installed-Size": size // 1024,
        "Depends": dependencies(stage, program),
        "Recommends": "shared-mime-info",
        "Description": bundle.PROJECT["description"],
    }
    (tree / "DEBIAN/control").write_text("".join(f"{key}: {value}\n" for key, value in control.items()))
    package = out / f"soilcurve_{VERSION}_{architecture}.deb"
    run("dpkg-deb", "--root-owner-group", "-Zgzip", "-z6", "--build", tree, package)
    bundle.announce(package, size)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
