-- | Where evaluation must not be moved earlier.
--
-- > say x = putStrLn "hello" >> print (x + 1)
--
-- In GHC's Core the second action is in an alternative of a @case@ on the first, so @x@ looks
-- needed. But @say undefined@ must still greet, and the first action might end the program.
module Rmbf.Effects (isEffect, isAction) where

import GHC.Builtin.PrimOps (PrimOp (..))
import GHC.Builtin.Types.Prim (statePrimTyCon)
import GHC.Plugins
import GHC.Types.ForeignCall (isSafeForeignCall)

-- | Whether a scrutinee, of the given type, is an action that others can observe or that may not
-- hand control back. As in GHC, reading and writing memory and unsafe foreign calls do not count.
isEffect :: Expr b -> Type -> Bool
isEffect scrutinee ty = case fst (collectArgs scrutinee) of
  Var f
    | Just op <- isPrimOpId_maybe f -> op `elem` controlOps
    | Just call <- isFCallId_maybe f -> isSafeForeignCall call
  _ -> mayHoldWorld ty

-- | Whether a function of this type may take the world among so many arguments, as an action of @IO@ or @STM@ does.
--
-- > check ok x = if ok then x `seq` return () else retry
--
-- GHC's signature for an action cannot be trusted. GHC says that @retry#@ does not return, although the
-- program goes on in @orElse@, and so it finds @check@ strict in @x@. Two more primitives do not return.
-- @raiseIO#@ takes the world too. @raise#@ does not, and is the imprecise exception, which is rightly a 0.
isAction :: Arity -> Type -> Bool
isAction arity ty
  | arity == 0 = False
  | Just (_, inner) <- splitForAllTy_maybe ty = isAction arity inner
  | Just (_, argument, result) <- splitFunTy_maybe ty =
    isTypeLevPoly argument || mayHoldWorld argument || isAction (arity - 1) result
  | Just (_, inner) <- topNormaliseNewType_maybe ty, isFunTy (dropForAlls inner) = isAction arity inner
  -- A type family may stand for an action.
  | otherwise = True

-- | Whether an unboxed value may be or contain the state of the world. That of an @ST s@ is not it.
mayHoldWorld :: Type -> Bool
mayHoldWorld ty = case splitTyConApp_maybe ty of
  Just (con, args)
    | con == statePrimTyCon -> not (all isTyVarTy args)
    | isUnboxedTupleTyCon con || isUnboxedSumTyCon con -> any mayHoldWorld (dropRuntimeRepArgs args)
  -- A variable, a newtype or a family may stand for anything that is represented as it is.
  -- These two tests look only at that, and the state is represented as an empty tuple.
  _ -> isUnboxedTupleType ty || isUnboxedSumType ty

controlOps :: [PrimOp]
controlOps = throwing ++ runningAnAction ++ yielding
  where
    throwing = [RaiseIOOp, KillThreadOp, RetryOp, SeqOp]
    runningAnAction =
      [CatchOp, MaskAsyncExceptionsOp, MaskUninterruptibleOp, UnmaskAsyncExceptionsOp, KeepAliveOp]
        ++ [AtomicallyOp, CatchRetryOp, CatchSTMOp, ForkOp, ForkOnOp]
    yielding = [TakeMVarOp, ReadMVarOp, PutMVarOp, TryPutMVarOp, DelayOp, WaitReadOp, WaitWriteOp, YieldOp]
