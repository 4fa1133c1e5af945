"""The Qt window: layout, controls and commands."""
