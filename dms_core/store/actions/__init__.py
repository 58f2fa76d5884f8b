"""Everything that a user can do to a workspace, each as a value that turns one `Work` into the next."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.store.actions.action import Action, StaleError
    from dms_core.store.actions.lists import (
        AddSales,
        ChangeDraft,
        DeleteScenario,
        OpenScenario,
        ReturnToOwnList,
        SaveScenario,
        TrySample,
        UseList,
    )
    from dms_core.store.actions.settings import (
        AddLimits,
        CapSlowOrders,
        KeptTonnes,
        NameWorkspace,
        RemoveLimits,
        SetDecimalComma,
        SetOwnPrice,
        SetPath,
        SetRule,
        SetSeed,
        SetTarget,
        StateTargetAs,
        TightenTarget,
    )
    from dms_core.store.actions.suppliers import ChangeSuppliers
    from dms_core.store.actions.year import (
        CarryOverPromise,
        EnterEmitted,
        MakePromise,
        SetStock,
        SetToday,
        SetYearEnd,
        Steer,
        WithdrawPromise,
    )

__getattr__ = on_first_use(__name__, __file__)
