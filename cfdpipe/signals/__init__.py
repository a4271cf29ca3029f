"""Statistics of long time series, in bounded memory."""
