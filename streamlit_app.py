"""What `streamlit run` and Streamlit Community Cloud start."""

from workbench.ui.app import main

main()
