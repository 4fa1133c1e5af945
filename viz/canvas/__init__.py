"""Traffic drawn with pygame, off screen, and shown in Qt widgets."""
