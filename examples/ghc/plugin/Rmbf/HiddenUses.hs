-- | Shows rmbf the uses of variables that lie outside the terms of a program.
--
-- > f x y = x
-- > {-# RULES "f" forall x y. f x y = y `seq` x #-}
--
-- The body of @f@ does not use @y@. But GHC may yet replace a call by the right-hand side of a rule, or by
-- a stable unfolding, which is the source of a function that it keeps for a pragma such as @INLINE@.
-- So neither @y@ nor anything that is passed for it may be dropped.
module Rmbf.HiddenUses (showHiddenUses) where

import GHC.Builtin.PrimOps (PrimOp (TouchOp))
import GHC.Builtin.Utils (primOpId)
import GHC.Plugins
import Rmbf.Names

-- | The result is only for translation. It has the same binders, but it is not well typed.
showHiddenUses :: [Bind Named] -> [Bind Named]
showHiddenUses = map inBind

inBind :: Bind Named -> Bind Named
inBind (NonRec b rhs) = NonRec b (inDefinition b rhs)
inBind (Rec group) = Rec [(b, inDefinition b rhs) | (b, rhs) <- group]

-- | Code that may replace a call may use any of the call's arguments.
inDefinition :: Named -> Expr Named -> Expr Named
inDefinition (Named _ f) rhs
  | isId f && (idHasRules f || isStableUnfolding (realIdUnfolding f)) =
    mkLams params (touching (map var params) (inExpr body))
  | otherwise = inExpr rhs
  where
    (params, body) = parameters rhs

inExpr :: Expr Named -> Expr Named
inExpr e = case e of
  App f x -> App (inExpr f) (inExpr x)
  Lam b body -> Lam b (inExpr body)
  Let bind body -> Let (inBind bind) (touching (concatMap captured (bindersOf bind)) (inExpr body))
  Case scrutinee b ty alts -> Case (inExpr scrutinee) b ty [(con, fields, inExpr rhs) | (con, fields, rhs) <- alts]
  Cast inner coercion -> Cast (inExpr inner) coercion
  Tick (Breakpoint _ shown) inner -> touching shown (inExpr inner)
  Tick tick inner -> Tick tick (inExpr inner)
  _ -> e
  where
    captured = filter isId . dVarSetElems . bndrRuleAndUnfoldingVarsDSet . var

-- | To rmbf, @touch#@ is an assumed function that always returns. So it uses a variable, and is not strict in it.
touching :: [Id] -> Expr Named -> Expr Named
touching variables body = foldr touch body variables
  where
    touch v rest = Case (mkApps (Var (primOpId TouchOp)) [Var v, Var unitDataConId]) nameless unitTy [(DEFAULT, [], rest)]
    nameless = Named "_" (mkWildValBinder Many unitTy `setIdOccInfo` IAmDead)
