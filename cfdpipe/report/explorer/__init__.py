"""The atlas as one static page.

Python works out the outlines and the codes' rules at every stop of the sliders. The page's scripts
repeat only the interpolation and its sums; tests/report/explorer/ holds them to Python's.
"""
