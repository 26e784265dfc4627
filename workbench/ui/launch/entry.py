"""The script that the launcher runs. Streamlit puts its folder on the path, so it lives apart."""

from workbench.ui.app import main

main()
