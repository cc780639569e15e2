"""Lockstep bicliques: left nodes that met each right node, an *item*, within one span of time.

The search branches on an item and one of its windows, which leaves the left nodes that acted in it.
It never branches on an item that already *covers* them all, so a burst of events costs a branch
for each window, and not one for each pair of windows as splitting the item beforehand would.
"""
