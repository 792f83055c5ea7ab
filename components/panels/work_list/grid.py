"""The grid of steps. assets/21-work-list.js fills it, and shows the columns that fit the screen."""

import dash_ag_grid as dag

from components.widgets import GRID_THEME

_THEME = {"function": GRID_THEME["function"] + ".withParams({cellHorizontalPadding: 8})"}
_COLUMNS = [
    {
        "field": "done",
        "headerName": "Done",
        "width": 54,
        "cellRenderer": "WorkTick",
        "cellRendererParams": {"function": "keepsItsClicks()"},
    },
    {"field": "step", "headerName": "Step", "width": 56},
    {"colId": "action", "field": "task", "headerName": "Action"},
    {"field": "id", "headerName": "SKU", "cellClass": "strong"},
    {"field": "from", "headerName": "From", "cellRenderer": "WorkBin"},
    {"field": "to", "headerName": "To", "cellClass": "strong", "cellRenderer": "WorkBin"},
    {"field": "category", "headerName": "Category", "flex": 2, "minWidth": 110},
    {"field": "mass (kg)", "headerName": "Mass (kg)", "width": 104, "type": "numericColumn"},
    {
        "field": "note",
        "headerName": "Note",
        "flex": 5,
        "minWidth": 160,
        "wrapText": True,
        "autoHeight": True,
    },
    {"colId": "brief", "headerName": "Step", "flex": 1, "cellRenderer": "WorkBrief", "hide": True},
]


def steps_grid() -> dag.AgGrid:
    return dag.AgGrid(
        id="work-grid",
        columnDefs=_COLUMNS,
        defaultColDef={
            "cellDataType": False,
            # The order is part of the plan.
            "sortable": False,
            "suppressMovable": True,
            "minWidth": 50,
        },
        rowClassRules={
            "may-stop": "params.data['may stop']",
            "unconfirmed": "params.data.unconfirmed",
            "waits": "params.data.waits",
            "done": "params.data.done",
        },
        getRowId="params.data.key",
        rowData=[],
        dashGridOptions={
            "theme": _THEME,
            "animateRows": False,
            "alwaysShowVerticalScroll": True,
            "rowHeight": 28,
            "headerHeight": 32,
            "localeText": {"noRowsToShow": "No steps"},
            "rowSelection": {
                "mode": "multiRow",
                "checkboxes": False,
                "headerCheckbox": False,
                "enableClickSelection": True,
            },
        },
        style={"height": "100%"},
    )
