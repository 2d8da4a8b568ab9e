"""The page layout engine. It knows nothing of what a document says.

A document turns its content into `pieces`, with the help of `text` and `tables`, and adds them to `pages`.
Those are painted into a preview picture, or into a file by `writer`. Lengths are in pixels at 96 to the inch.
Everything here needs a QApplication, but no display.
"""
