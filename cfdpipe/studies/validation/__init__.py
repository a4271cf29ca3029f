"""Is it the real flow?"""
