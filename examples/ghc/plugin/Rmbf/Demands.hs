-- | rmbf's verdicts as the annotations that GHC's later passes act on.
module Rmbf.Demands (annotate) where

import Data.Map (Map)
import qualified Data.Map as Map
import qualified Data.Set as Set
import GHC.Core.FamInstEnv (FamInstEnvs)
import GHC.Core.Multiplicity (scaledThing)
import GHC.Core.Opt.WorkWrap.Utils (DataConAppContext (..), deepSplitProductType_maybe)
import GHC.Core.Predicate (isClassPred)
import GHC.Plugins
import GHC.Types.Demand
import Rmbf.Names
import Rmbf.Report

annotate :: FamInstEnvs -> Report -> [Bind Named] -> CoreProgram
annotate families report binds = map (fmap current) binds
  where
    current b = Map.findWithDefault (var b) (name b) changed
    changed = foldMap (annotations families report) (definitions binds)

-- | The binders of one definition that its verdict changes.
annotations :: FamInstEnvs -> Report -> (Place, Named, Expr Named) -> Map String Id
annotations families report (place, b, rhs)
  | isTyVar v = Map.empty
  | Just verdict <- Map.lookup (name b) (functions report), arityAgrees = signed verdict
  | place == InLet && null params && not (isJoinId v) && name b `Set.member` strictLets report =
    Map.singleton (name b) (v `setIdDemandInfo` demand families (idType v) (Strict []))
  | otherwise = Map.empty
  where
    v = var b
    params = fst (parameters rhs)
    -- A verdict is about calls that supply every parameter, and a signature about calls of GHC's arity.
    arityAgrees = length params == idArity v && all ((== length params) . valueBinders) (isJoinId_maybe v)
    valueBinders n = length (filter (isId . var) (fst (collectNBinders n rhs)))
    signed verdict
      | diverges verdict = Map.singleton (name b) (v `setIdStrictness` mkClosedStrictSig (topDmd <$ params) botDiv)
      | otherwise =
        let demands = zipWith (demand families . idType . var) params (needs verdict)
         in Map.fromList $
              (name b, v `setIdStrictness` mkClosedStrictSig demands topDiv) :
                [(name p, var p `setIdDemandInfo` d) | (p, d) <- zip params demands]

demand :: FamInstEnvs -> Type -> Need -> Demand
demand families = go (3 :: Int)
  where
    go _ _ Lazy = topDmd
    go depth ty (Strict inside)
      | isLiftedType_maybe ty /= Just True = topDmd
      | depth > 0,
        not (isClassPred ty),
        Just con <- deepSplitProductType_maybe families ty =
        mkManyUsedDmd (mkProdDmd (zipWith (field depth) (dcac_arg_tys con) (inside ++ repeat Lazy)))
      | otherwise = evalDmd
    field depth (ty, mark) need = go (depth - 1) (scaledThing ty) (if isMarkedStrict mark then Strict [] else need)
