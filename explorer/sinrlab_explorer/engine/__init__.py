"""The logic of one page: a message goes in, and a frame comes out. Start reading at engine.py.

Nothing here imports Streamlit, threads, sockets or processes, so a test or another host can drive it.
"""
