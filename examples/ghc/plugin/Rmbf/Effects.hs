-- | Where evaluation must not be moved earlier.
--
-- > say x = putStrLn "hello" >> print (x + 1)
--
-- In GHC's Core the second action is in an alternative of a @case@ on the first, so @x@ looks
-- needed. But @say undefined@ must still greet, and the first action might end the program.
module Rmbf.Effects (isEffect) where

import GHC.Builtin.PrimOps (PrimOp (..))
import GHC.Builtin.Types.Prim (realWorldStatePrimTy)
import GHC.Plugins
import GHC.Types.ForeignCall (isSafeForeignCall)

-- | Whether a scrutinee, of the given type, is an action that others can observe or that may not
-- hand control back. As in GHC, reading and writing memory and unsafe foreign calls do not count.
isEffect :: Expr b -> Type -> Bool
isEffect scrutinee ty = returnsWorld ty && observable (fst (collectArgs scrutinee))
  where
    observable (Var f)
      | Just op <- isPrimOpId_maybe f = op `elem` controlOps
      | Just call <- isFCallId_maybe f = isSafeForeignCall call
    observable _ = True

returnsWorld :: Type -> Bool
returnsWorld ty
  | isUnboxedTupleType ty = any isWorld (tyConAppArgs ty)
  | otherwise = isWorld ty
  where
    isWorld = eqType realWorldStatePrimTy

controlOps :: [PrimOp]
controlOps = throwing ++ runningAnAction ++ yielding
  where
    throwing = [RaiseIOOp, KillThreadOp, RetryOp, SeqOp]
    runningAnAction =
      [CatchOp, MaskAsyncExceptionsOp, MaskUninterruptibleOp, UnmaskAsyncExceptionsOp, KeepAliveOp]
        ++ [AtomicallyOp, CatchRetryOp, CatchSTMOp, ForkOp, ForkOnOp]
    yielding = [TakeMVarOp, ReadMVarOp, PutMVarOp, TryPutMVarOp, DelayOp, WaitReadOp, WaitWriteOp, YieldOp]
