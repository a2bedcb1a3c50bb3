"""Checks that involve several keys of a study. :func:`.whole_study.study_faults` runs them all.

A check yields every fault that it finds, so that the user can correct them together. The words of the faults are in the
``*_messages`` modules.
"""
