"""What every part uses: files, findings, results, progress and wording. It knows no railway."""

VERSION = "0.1.0"
