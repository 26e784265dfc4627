"""How to read each tab."""

import streamlit as st

from workbench.projector.limits import COMPARED_ROWS, POINTS, TSNE_POINTS


def for_exploring() -> None:
    st.expander("How to read this").markdown(f"""
Each point has many values, and the picture has room for only two or three. So points that look
close may not be. **The list of neighbours uses all the values**: trust it over the picture.

- **PCA** shows the directions in which the points differ most. The percentages say how much of
  the total variance each axis shows.
- **t-SNE** keeps near neighbours together, which brings out clusters. The sizes of clusters and
  the gaps between them mean little, and it can show clusters in pure noise. Try several
  perplexities, and report the one you used.
- **Custom axes** run from one group of points to another. Those two groups are bound to look
  different along the axis: what tells you something is where the *other* points fall.
- **Suggested axes** are the directions that best predict your other columns, such as the response.
- **Columns** puts any of your other columns on the axes, such as a UMAP that you made elsewhere.

**Moving.** Drag to rotate (3D) or pan (2D), Ctrl-drag to pan, and scroll to zoom. With the view in
focus, the arrow keys, `+`, `-` and `0` do the same. In 3D, far points are smaller and fainter.
Zooming in makes room for more labels.

**Selecting.** Click a point, search, or Shift-drag a circle (a sphere in 3D). Selected points get
an orange edge. **Isolate** makes a new projection of those alone, and **Show all** goes back.

**What sets them apart.** The sentences beside the picture name the columns in which your point or
selection differs most from all the other points. They describe, and do not test: points that you
picked from the picture are bound to differ in the values that made the picture.

**Limits.** The page takes up to {POINTS.value:,} points. Above {TSNE_POINTS.value:,}, t-SNE uses a
seeded sample. A study's confirmation rows are never shown.
""")


def for_comparison() -> None:
    st.expander("How to read this").markdown(f"""
Each point is a row, and its neighbours are the rows most like it on the standardised features.
**Neighbours kept** is the share of its neighbours on all features that are still its neighbours
on the kept ones. It is measured on all the values, not on these pictures.

- **A high share** means that the dropped features mostly repeated the kept ones.
- **A low share** means that they described the rows in some other way. That need not harm the
  model, since what was lost may have nothing to do with the response: R² answers that.
- The share tends to fall as a table gets more rows, so compare selections on the same table only.

Rows that kept the same share are ordered by **median rank**: 80 means that the middle one of a
row's former neighbours is now only its 80th nearest.

Click or search for a row to mark its neighbours on all features in both pictures, and to see their
rank on the kept ones. Rows tied for the last place share it. Above {COMPARED_ROWS.value:,} rows a
seeded sample is compared, and confirmation rows are never used.
""")
