"""What every package needs: errors, options, tuned numbers, the host system, and the state that workers share."""
