"""repack.py FROM TO HOW: writes a ZIP file again with zlib, in a way that other tools do."""
import sys
import zipfile

source, target, how = sys.argv[1:]
if how == "zip64":
    setattr(zipfile, "ZIP64_LIMIT", 0)
method = {"stored": zipfile.ZIP_STORED, "bzip2": zipfile.ZIP_BZIP2}.get(how, zipfile.ZIP_DEFLATED)
level = int(how) if how.isdigit() else None
with zipfile.ZipFile(source) as old, zipfile.ZipFile(
    sys.stdout.buffer if target == "-" else target, "w", method, compresslevel=level
) as new:
    if how == "comment":
        new.comment = b"PK\5\6 is how the end record starts. " * 100
    for name in old.namelist():
        new.writestr(name, old.read(name))
