"""Runs work in processes whose time and memory are watched from outside."""
