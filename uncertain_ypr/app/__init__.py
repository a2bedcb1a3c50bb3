"""A page in the browser, from which a study is typed, run and read. It needs the extra ``app``."""
