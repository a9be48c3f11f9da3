"""What workers share, and how they run side by side."""
