"""What the browser page asks of dtp-xl. `session.py` is the way in.

The messages are typed in web/src/messages.ts. They are no public interface.
"""
