"""SAP2000's tables."""
