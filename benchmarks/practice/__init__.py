"""Fourteen problems with the side constraints and sizes that they have in practice, and no search annotation.

second/ and third/ have other ordinary models of the routes and schedules, which take the same data.
"""
