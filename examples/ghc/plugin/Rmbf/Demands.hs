-- | rmbf's verdicts as the annotations that GHC's later passes act on.
module Rmbf.Demands (annotate) where

import Data.Map (Map)
import qualified Data.Map as Map
import Data.Maybe (fromMaybe, isJust)
import GHC.Core.FamInstEnv (FamInstEnvs)
import GHC.Core.Multiplicity (scaledThing)
import GHC.Core.Opt.WorkWrap.Utils (DataConAppContext (..), deepSplitProductType_maybe)
import GHC.Core.Predicate (isClassPred)
import GHC.Plugins
import GHC.Types.Demand
import Rmbf.Boxes
import Rmbf.Names
import Rmbf.Report

annotate :: FamInstEnvs -> Report -> [Bind Named] -> CoreProgram
annotate families report binds = map (fmap current) binds
  where
    current b = Map.findWithDefault (var b) (name b) changed
    changed = foldMap (annotations (demand families (findReads binds)) report) (definitions binds)

-- | The binders of one definition that its verdict changes.
annotations :: (Id -> Need -> Demand) -> Report -> (Place, Named, Expr Named) -> Map String Id
annotations demandOn report (place, b, rhs)
  | isTyVar v = Map.empty
  | Just verdict <- Map.lookup (name b) (functions report), arityAgrees verdict = signed verdict
  | place == InLet && null params && not (isJoinId v),
    Just need <- Map.lookup (name b) (lets report) =
    Map.singleton (name b) (v `setIdDemandInfo` demandOn v need)
  | otherwise = Map.empty
  where
    v = var b
    params = fst (parameters rhs)
    -- A verdict is about calls that supply every parameter, and a signature about calls of GHC's arity.
    arityAgrees verdict =
      all (== length params) ([length (needs verdict), idArity v] ++ [valueBinders n | Just n <- [isJoinId_maybe v]])
    valueBinders n = length (filter (isId . var) (fst (collectNBinders n rhs)))
    signed verdict
      | diverges verdict = Map.singleton (name b) (v `setIdStrictness` mkClosedStrictSig (topDmd <$ params) botDiv)
      | otherwise =
        let demands = zipWith (demandOn . var) params (needs verdict)
         in Map.fromList $
              (name b, v `setIdStrictness` mkClosedStrictSig demands topDiv) :
                [(name p, var p `setIdDemandInfo` d) | (p, d) <- zip params demands]

-- | A variable of an unlifted type, such as @Int#@, is never a thunk, and gets no demand. Nor is it dropped when it
-- looks unused: GHC computes an unlifted argument before the call, and the translation erases the uses of a coercion.
demand :: FamInstEnvs -> Reads -> Id -> Need -> Demand
demand families found v = go (3 :: Int) [Renamed v] (idType v)
  where
    go depth uses ty need = case need of
      _ | isLiftedType_maybe ty /= Just True -> topDmd
      Unused -> absDmd
      Lazy -> topDmd
      Strict inside
        | depth > 0,
          not (isClassPred ty),
          Just con <- deepSplitProductType_maybe families ty,
          let fields = fieldsRead found uses,
          any (/= Lazy) inside || isJust fields ->
          mkManyUsedDmd (mkProdDmd (zipWith3 (field depth) (fromMaybe [] fields ++ repeat []) (dcac_arg_tys con) (inside ++ repeat Lazy)))
        | otherwise -> evalDmd
    field depth uses (ty, mark) need = go (depth - 1) uses (scaledThing ty) (if isMarkedStrict mark then Strict [] else need)
