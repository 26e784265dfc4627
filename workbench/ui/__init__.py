"""The Streamlit app. Pages read the study, draw it and replace it."""
